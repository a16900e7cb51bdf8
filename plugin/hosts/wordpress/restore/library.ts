/** Gives the new site the archive's terms and files, each at most once. */
import { errorCode, errorMessage } from "../../../core/index.ts";
import { percentDecodeFully } from "../../../format/index.ts";
import { remoteError } from "../../connections/index.ts";
import { isSameUpload, urlKey } from "../media-library.ts";
import type { Session } from "../session.ts";
import type { MediaEntry, TermEntry } from "../site-record.ts";
import { type UploadDetails, uploadSlug } from "../upload.ts";
import type { Origin } from "./origin.ts";
import { UploadFolders } from "./upload-folders.ts";

/** With its slug, this finds a file that was in no library again. */
const FIXED_DATE = "2000-01-01T00:00:00";

export class RestoredLibrary {
  /** The paths of the files, and the names of the terms, that were added. In a dry run: that would be. */
  readonly added = { uploads: new Set<string>(), terms: new Set<string>() };
  readonly folders: UploadFolders;
  readonly #session: Session;
  readonly #refused = new Set<string>();
  readonly #files = new Map<string, MediaEntry | undefined>();
  readonly #terms = new Map<TermEntry, number | undefined>();
  readonly #sizes = new Map<string, boolean>();

  constructor(session: Session) {
    this.#session = session;
    this.folders = new UploadFolders(session);
  }

  /** Undefined if the new site lacks the taxonomy. Its parents are made first. */
  async term(origin: Origin, entry: TermEntry): Promise<number | undefined> {
    const { site, terms, options } = this.#session;
    const taxonomy = site.taxonomies.find(({ slug }) => slug === entry.taxonomy);
    if (!taxonomy || this.#terms.has(entry)) return this.#terms.get(entry);
    this.#terms.set(entry, undefined); // A circle of parents ends here.
    const { name, slug, description } = entry;
    let id = (await terms.all(taxonomy)).find(
      (term) => percentDecodeFully(term.slug) === percentDecodeFully(slug),
    )?.id;
    if (id === undefined) {
      const above = origin.termById(entry.parent);
      const parent = above && (await this.term(origin, above));
      this.added.terms.add(`${taxonomy.vocabulary}/${percentDecodeFully(slug)}`);
      if (!options.dryRun) id = await terms.create(taxonomy, { name, slug, description, parent });
    }
    this.#terms.set(entry, id);
    return id;
  }

  termId(entry: TermEntry | undefined): number | undefined {
    return entry && this.#terms.get(entry);
  }

  /** The new site's copy of a file of the archive. Undefined, and reported, if it cannot have one. */
  async file(path: string, known: UploadDetails = {}): Promise<MediaEntry | undefined> {
    if (!this.#files.has(path)) {
      const details = { slug: uploadSlug(path), date: FIXED_DATE, ...known };
      const copy = this.#findCopy(path, details);
      this.#files.set(
        path,
        await (copy ? this.folders.attach(copy, details.parent) : this.#upload(path, details)),
      );
    }
    return this.#files.get(path);
  }

  /** For a file that a post uses. Without it, the post would keep a dead link, and hand that on to its node. */
  async requireFile(path: string, known?: UploadDetails): Promise<MediaEntry | undefined> {
    const copy = await this.file(path, known);
    if (!this.#refused.has(path)) return copy;
    const message = `it uses files/${path}, which WordPress refused. Allow that file there, or take it out of the page, and restore again.`;
    throw remoteError("remote-refused", message);
  }

  /** Tries again what WordPress refused in an earlier restore, whose nodes no longer name the old site. */
  async retryRefused(): Promise<void> {
    const { record, options } = this.#session;
    record.media = record.media.filter(({ id, path }) => id !== 0 || options.uploads.find(path));
    for (const entry of record.media.filter(({ id }) => id === 0)) await this.file(entry.path, entry);
  }

  copyOf(entry: Pick<MediaEntry, "path"> | undefined): MediaEntry | undefined {
    return entry && this.#files.get(entry.path);
  }

  /** The new address of a file, in the size that `url` names if the new site has made that size. */
  async addressOf(url: string, copy: MediaEntry, original: MediaEntry | undefined): Promise<string> {
    const isSize = original && urlKey(original.url) !== urlKey(url);
    const size = isSize ? /-(?:\d+x\d+|scaled|rotated)\.\w+$/.exec(urlKey(url))?.[0] : undefined;
    const sized = size && copy.url.replace(/\.\w+$/, size);
    if (sized && !this.#sizes.has(sized)) {
      const { status, headers } = await this.#session.api.http.request(sized, {
        method: "HEAD",
        anonymous: true,
      });
      this.#sizes.set(sized, status === 200 && !/html/.test(headers["content-type"] ?? ""));
    }
    return (sized && this.#sizes.get(sized) ? sized : copy.url) + (/[?#].*/s.exec(url)?.[0] ?? "");
  }

  #findCopy(path: string, wanted: Pick<MediaEntry, "slug" | "date">): MediaEntry | undefined {
    const { entries } = this.#session.media;
    const alike = entries.filter(
      (entry) => isSameUpload(wanted, entry) && ![...this.#files.values()].includes(entry),
    );
    return (
      entries.find((entry) => entry.path === path) ??
      alike.find(({ slug }) => slug === wanted.slug) ??
      alike[0]
    );
  }

  async #upload(path: string, details: UploadDetails): Promise<MediaEntry | undefined> {
    const { options } = this.#session;
    const item = `files/${path}`;
    if (!options.uploads.find(path)) {
      options.onNotice({
        item,
        code: "not-restored",
        message: "it is not in the archive, so links to it stay as they were.",
      });
      return undefined;
    }
    try {
      const entry = options.dryRun ? undefined : await this.folders.upload(path, details);
      this.added.uploads.add(path);
      return entry;
    } catch (error) {
      if (errorCode(error) !== "remote-refused") throw error;
      this.#refused.add(path);
      options.onProblem({
        item,
        code: "not-restored",
        message: `not restored: ${errorMessage((error as Error).cause ?? error)}`,
      });
      return undefined;
    }
  }
}
