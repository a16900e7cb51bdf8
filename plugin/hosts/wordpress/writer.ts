/** Writes posts. No write is ever repeated here: after a lost reply, the connection looks first. */

import {
  type LocalContent,
  type RemoteContent,
  type RemoteWriter,
  remoteError,
} from "../connections/index.ts";
import { changesOf, differencesFrom } from "./changes.ts";
import { listAll } from "./paging.ts";
import { sourceIn } from "./post-fields.ts";
import { LISTS_CHANGED, type PostReader, type WordPressPost } from "./reader.ts";
import { RestError } from "./rest-api.ts";
import { isPlaceholder, listQuery, markerSlug, postQuery, type RestPost, requireType } from "./rest-post.ts";
import { revisionsBetween } from "./revisions.ts";
import type { Session } from "./session.ts";
import type { PostType } from "./site.ts";

export class PostWriter implements RemoteWriter<RestPost> {
  readonly #open: () => { session: Session; reader: PostReader };

  constructor(open: () => { session: Session; reader: PostReader }) {
    this.#open = open;
  }

  async create(marker: string, content: LocalContent): Promise<WordPressPost> {
    const { session, reader } = this.#open();
    const type = requireType(session.site, content.type);
    const values = {
      status: "draft",
      slug: markerSlug(marker),
      title: session.content.applyTextEdit("", content.title),
    };
    return reader.read(await session.api.post<RestPost>(type.route, values, postQuery(type)));
  }

  async findCreated(marker: string): Promise<WordPressPost | undefined> {
    const { session, reader } = this.#open();
    for (const type of session.site.types.values()) {
      const slug = markerSlug(marker);
      const found = await listAll<RestPost>(session.api, type.route, {
        ...listQuery(type),
        status: "any",
        slug,
      });
      const post = found.find((one) => one.slug === slug);
      if (post) return reader.read(post);
    }
    return undefined;
  }

  async update(
    remote: WordPressPost,
    { from, to }: { from: LocalContent; to: LocalContent },
  ): Promise<WordPressPost> {
    const { session, reader } = this.#open();
    const { post, type } = this.#writable(remote);
    const notes: string[] = [];
    const values = await changesOf({
      session,
      type,
      post,
      current: remote.content,
      from,
      to,
      isNew: isPlaceholder(post),
      notes,
    });
    const isChanged = Object.keys(values).length > 0;
    if (["status", "title", "slug", "password"].some((name) => name in values))
      await session.options.notes.set({ [LISTS_CHANGED]: "yes" });
    const saved = isChanged
      ? await session.api.post<RestPost>(`${type.route}/${post.id}`, values, postQuery(type))
      : undefined;
    session.permalinks.forget();
    for (const message of [...notes, ...(saved ? differencesFrom(values, saved) : [])])
      session.options.onNotice({ item: to.alias ?? `"${to.title}"`, code: "changed-there", message });
    return saved ? reader.read(saved, sourceIn(session.content, from.fields)) : remote;
  }

  async trash(remote: WordPressPost): Promise<void> {
    const { post, type } = this.#writable(remote);
    await this.#open().session.options.notes.set({ [LISTS_CHANGED]: "yes" });
    // Without `force`, WordPress never deletes. Some servers refuse the method DELETE itself.
    const query = { _method: "DELETE", force: false, _fields: "id,status" };
    try {
      const { status } = await this.#open().session.api.post<RestPost>(`${type.route}/${post.id}`, {}, query);
      if (status !== "trash")
        throw remoteError("remote-refused", "WordPress did not move it to the trash. Do that there.");
    } catch (error) {
      const code = error instanceof RestError ? error.restCode : "";
      if (code === "rest_trash_not_supported")
        throw remoteError(
          "remote-refused",
          "this WordPress has no trash, and Offprint deletes nothing for good. Delete the post there.",
        );
      if (code !== "rest_already_trashed") throw error;
    }
  }

  async history(remote: WordPressPost, since: string | undefined): Promise<RemoteContent[]> {
    const { session, reader } = this.#open();
    const post = remote.raw as RestPost;
    const type = requireType(session.site, post.type);
    const shown = sourceIn(session.content, remote.content.fields);
    const versions: RemoteContent[] = [];
    for (const revision of await revisionsBetween(
      session.api,
      type,
      post.id,
      Number(since ?? 0),
      Number(remote.version ?? 0),
    )) {
      const { title = post.title, content = post.content, excerpt = post.excerpt } = revision;
      const version = { ...post, title, content, ...(post.excerpt && { excerpt }) };
      const isCurrent = (["title", "content", "excerpt"] as const).every(
        (key) => version[key]?.raw === post[key]?.raw,
      );
      versions.push((isCurrent ? remote : await reader.read(version, shown)).content);
    }
    return versions;
  }

  #writable({ raw, oneWay }: WordPressPost): { post: RestPost; type: PostType } {
    if (oneWay) throw remoteError("remote-refused", `${oneWay}. Make the same change in WordPress.`);
    const post = raw as RestPost;
    return { post, type: requireType(this.#open().session.site, post.type) };
  }
}
