/** Lists and fetches posts. */
import type { PostComment, PostSource } from "../../import/index.ts";
import { type RemotePost, type RemoteSummary, remoteError } from "../connections/index.ts";
import { loadComments } from "./comments.ts";
import { Downloads } from "./downloads.ts";
import { type ListCount, listByIds, listInBatches, startEarly } from "./paging.ts";
import { isForbidden, RestError } from "./rest-api.ts";
import {
  isPlaceholder,
  isPublished,
  keyOf,
  listQuery,
  parseKey,
  postQuery,
  type RestPost,
  requireType,
} from "./rest-post.ts";
import { latestRevision } from "./revisions.ts";
import type { Session } from "./session.ts";
import type { PostType } from "./site.ts";
import { loadReferences, type ResolvedPost, resolvePost, toRemotePost } from "./to-content.ts";

/** Rendering is slow, so fewer posts are asked for at once than in a list. */
const RENDERED_BATCH = 20;
/** The REST namespaces of page builders that leave no sign in a post's raw text. */
const BUILDER_NAMESPACE = /^(?:elementor|fl-|bricks|breakdance|oxygen|brizy|tcb)/;

/** A pager or a login link is rendered with the address of the request, which differs from run to run. */
const REQUEST_LINK = /href=["'][^"']*_fields(?:=|%3D)[^"']*["']/gi;
/** Set before a write that changes how a post is listed, until the next listing has read the rendered texts again. */
export const LISTS_CHANGED = "lists-changed";

export type WordPressPost = RemotePost<RestPost>;

export class PostReader {
  readonly #session: Session;
  readonly #downloads: Downloads;
  #comments?: Map<number, PostComment[]>;

  constructor(session: Session) {
    this.#session = session;
    this.#downloads = new Downloads(session);
  }

  async *list(known: ReadonlyMap<string, string>): AsyncGenerator<(RemoteSummary | WordPressPost)[]> {
    const { api, site, terms, media, record, options } = this.#session;
    this.#requireNoRestore();
    const lists = [...site.types.values()].map((type) => {
      const count: ListCount = { listed: 0 };
      return {
        type,
        count,
        batches: startEarly(listInBatches<RestPost>(api, type.route, listQuery(type), count)),
      };
    });
    [this.#comments] = await Promise.all([loadComments(api), terms.loadAll(), media.loadAll()]);
    await this.#downloads.fetchMissing(media.entries, { showsProgress: true });
    if (!options.dryRun) record.save();

    const sum = (part: keyof ListCount) => lists.reduce((total, { count }) => total + (count[part] ?? 0), 0);
    const [unlisted, dynamic] = [new Set(known.keys()), new Map<PostType, ResolvedPost[]>()];
    let hasChanges = options.notes.get(LISTS_CHANGED) !== undefined;
    for (const { type, count, batches } of lists) {
      dynamic.set(type, []);
      for await (const posts of batches) {
        // Another run's empty draft is no post yet.
        const resolved = await this.#resolve(
          type,
          posts.filter((post) => !isPlaceholder(post) || known.has(keyOf(post))),
        );
        const live = resolved.filter(({ summary }) => !summary.trashed);
        const changed = new Set(live.filter(({ summary }) => known.get(summary.key) !== summary.hash));
        const same = live.filter((one) => !changed.has(one));
        for (const { summary } of live) unlisted.delete(summary.key);
        hasChanges ||= changed.size > 0;
        dynamic.get(type)?.push(...same.filter((one) => this.#needsRendered(one)));
        await this.#downloads.fetchMissing(same.flatMap(({ files }) => files));
        const summaries = resolved.flatMap((one) => (changed.has(one) ? [] : one.summary));
        yield [...summaries, ...(await this.#convert(type, [...changed]))];
        options.onProgress({
          what: "posts",
          done: sum("listed"),
          total: Math.max(sum("total"), sum("listed")),
        });
      }
      this.#reportShortList(type, count);
    }
    // What a shortcode or a dynamic block shows may name a post that has just changed, or gone private.
    if (options.dryRun || !(hasChanges || unlisted.size > 0)) return;
    for (const [type, posts] of dynamic)
      while (posts.length > 0) yield await this.#convert(type, posts.splice(0, RENDERED_BATCH));
    if (options.notes.get(LISTS_CHANGED)) await options.notes.set({ [LISTS_CHANGED]: undefined });
  }

  async get(key: string): Promise<WordPressPost | undefined> {
    const { api, site } = this.#session;
    this.#requireNoRestore();
    const { type: slug, id } = parseKey(key);
    const type = requireType(site, slug);
    try {
      // The revision is read first. An edit between the two requests is then found in the history, and not missed.
      const version = await latestRevision(api, type, id);
      const post = await api.item<RestPost>(`${type.route}/${id}`, postQuery(type));
      return { ...(await this.read(post)), version };
    } catch (error) {
      if (!(error instanceof RestError) || !/^rest_post_invalid_(?:id|parent)$/.test(error.restCode))
        throw error;
      return undefined;
    }
  }

  /** Makes one post whole. With `earlier`, a write does not also reshuffle a random gallery in the node's file. */
  async read(post: RestPost, earlier?: PostSource): Promise<WordPressPost> {
    const type = requireType(this.#session.site, post.type);
    const [whole] = await this.#convert(type, await this.#resolve(type, [post]), earlier);
    return { ...(whole as WordPressPost), version: post._links?.["predecessor-version"]?.[0]?.id.toString() };
  }

  async readMany(type: PostType, ids: number[]): Promise<WordPressPost[]> {
    const posts = await listByIds<RestPost>(this.#session.api, type.route, listQuery(type), ids);
    return this.#convert(type, await this.#resolve(type, posts));
  }

  /** Until a restore has linked the nodes to their new posts, their old ids may belong to other posts. */
  #requireNoRestore(): void {
    const message =
      'a restore into this site has not finished. Run "offprint restore --to" with its name again.';
    if (this.#session.record.restoring) throw remoteError("remote-unavailable", message);
  }

  async #resolve(type: PostType, posts: RestPost[]): Promise<ResolvedPost[]> {
    const [comments] = await Promise.all([
      this.#comments ?? loadComments(this.#session.api, { post: posts.map(({ id }) => id).join() }),
      loadReferences(this.#session, type, posts),
    ]);
    return posts.map((post) => resolvePost(this.#session, type, post, comments.get(post.id)));
  }

  async #convert(type: PostType, posts: ResolvedPost[], earlier?: PostSource): Promise<WordPressPost[]> {
    const rendered = await this.#fetchRendered(
      type,
      posts.flatMap((one) => (this.#needsRendered(one) ? one.post.id : [])),
    );
    const converted = posts.map((one) =>
      toRemotePost(
        this.#session,
        one,
        rendered.get(one.post.id)?.replace(REQUEST_LINK, () => `href="${one.post.link}"`),
        earlier,
      ),
    );
    await this.#downloads.fetchMissing(converted.flatMap(({ files }) => files));
    return converted.map(({ remote }) => remote);
  }

  #needsRendered({ post, type }: ResolvedPost): boolean {
    const { content, site, options } = this.#session;
    const namespaces = site.index.namespaces ?? [];
    const isHidden =
      content.hasMembershipPlugin(namespaces) || namespaces.some((name) => BUILDER_NAMESPACE.test(name));
    return (
      isPublished(post, type) &&
      (isHidden || (!options.dryRun && content.needsRendered(post.content?.raw ?? "")))
    );
  }

  /** Asked without the login, with which shortcodes would show private posts and members-only text. */
  async #fetchRendered(type: PostType, ids: number[]): Promise<Map<number, string>> {
    const { api, options } = this.#session;
    const rendered = new Map<number, string>();
    for (let start = 0; start < ids.length; start += RENDERED_BATCH) {
      const batch = ids.slice(start, start + RENDERED_BATCH);
      const query = { include: batch.join(), per_page: RENDERED_BATCH, _fields: "id,content.rendered" };
      try {
        const { json } = await api.send(type.route, query, { anonymous: true });
        if (!Array.isArray(json))
          throw remoteError("remote-unavailable", `${type.route} gave no list. Try again.`);
        for (const { id, content } of json as RestPost[]) rendered.set(id, content?.rendered ?? "");
      } catch (error) {
        if (!isForbidden(error) && (error as { status?: number }).status !== 500) throw error;
        const message =
          "WordPress does not show visitors these posts through its REST API, so their copies lack what shortcodes and dynamic blocks show.";
        options.onNotice({ item: `${type.slug} ${batch.join(", ")}`, code: "not-rendered", message });
      }
    }
    return rendered;
  }

  /** Nothing is lost by it, since each post that a list lacks is asked for by itself before its node is trashed. */
  #reportShortList(type: PostType, { listed, total = 0 }: ListCount): void {
    if (!type.seesAll || listed >= total) return;
    const message = `the list is cut off: WordPress counts ${total}, but gave ${listed}. A cache, a firewall or a plugin may be hiding the others. Sync again.`;
    this.#session.options.onProblem({ item: type.label, code: "list-cut-off", message });
  }
}
