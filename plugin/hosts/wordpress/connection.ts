import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import type { RemoteCms, RemoteOptions, RemoteSite } from "../connections/index.ts";
import { fetchFile } from "./downloads.ts";
import { loadMenus } from "./menus.ts";
import { sourceIn } from "./post-fields.ts";
import { PostReader } from "./reader.ts";
import { parseKey, type RestPost } from "./rest-post.ts";
import { openSession, type Session } from "./session.ts";
import { htmlToText } from "./text.ts";
import { languageOf } from "./to-content.ts";
import { PostWriter } from "./writer.ts";

/** One run's connection to a WordPress. `check` comes first. */
export class WordPressConnection implements RemoteCms<RestPost> {
  readonly writer = new PostWriter(() => this.opened);
  readonly #options: RemoteOptions;
  #opened?: { session: Session; reader: PostReader };

  constructor(options: RemoteOptions) {
    this.#options = options;
  }

  get opened(): { session: Session; reader: PostReader } {
    if (!this.#opened) throw new Error("check() must be called first.");
    return this.#opened;
  }

  async check(): Promise<RemoteSite> {
    const session = await openSession(this.#options);
    this.#opened = { session, reader: new PostReader(session) };
    const { settings, user, limits } = session.site;
    const [title, language] = [htmlToText(settings.title ?? ""), languageOf(session)];
    const profile = {
      siteName: title,
      tagline: htmlToText(settings.description ?? ""),
      language,
      timeZone: settings.timezone || undefined,
      // A site with a prefix is only a part of this one.
      ...(!this.#options.dryRun && this.#options.prefix === "" && (await loadMenus(session))),
    };
    return { title, user: htmlToText(user.name), language, limits, profile };
  }

  list(known: ReadonlyMap<string, string>) {
    return this.opened.reader.list(known);
  }

  get(key: string) {
    return this.opened.reader.get(key);
  }

  bodyFromFields(fields: Record<string, unknown>, key: string): string | undefined {
    const { content, addresses } = this.opened.session;
    const source = sourceIn(content, fields);
    return source && content.bodyOfSource(source, (url) => addresses.toLocal(url, parseKey(key).id)).body;
  }

  async fetchUpload(path: string): Promise<NodeJS.ReadableStream | undefined> {
    const { session } = this.opened;
    const { media } = session;
    const find = () => media.entries.find((entry) => entry.path === path)?.url ?? media.urlOfSize(path);
    // The archive's record of the library may be damaged as well.
    if (!find()) await media.loadAll();
    const url = find();
    if (!url) return undefined;
    return Readable.from([await fetchFile(session, { url, path }, buffer)]);
  }
}
