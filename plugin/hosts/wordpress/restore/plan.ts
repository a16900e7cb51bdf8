/** Chooses the nodes to restore, and finds which of them the new site lacks. */
import { posix } from "node:path";
import type { Node } from "../../../core/index.ts";
import { type ConnectionRun, contentHash, isBelowPrefix, remoteLinkOf } from "../../connections/index.ts";
import { listAll } from "../paging.ts";
import { detailsOf } from "../post-fields.ts";
import { isPlaceholder, listQuery, parseKey, type RestPost } from "../rest-post.ts";
import type { Session } from "../session.ts";
import { counted } from "../text.ts";
import { slugOf, textsOf } from "./archived.ts";
import type { PlannedPost } from "./fill.ts";
import { isSample, LAST_SAMPLE_ID, type ListedPost, matchPosts } from "./match.ts";
import { Origin } from "./origin.ts";

export interface RestoreSource {
  /** Every node of the archive. */
  nodes: AsyncIterable<Node>;
  /** The prefix of the connection to this site, if there is one. */
  prefixOf(site: string): string | undefined;
}

type Candidate = PlannedPost & { parentId?: number; isHeldElsewhere: boolean; isUnedited: boolean };

async function listPosts({ api, site, permalinks }: Session): Promise<ListedPost[]> {
  const listed: ListedPost[] = [];
  for (const type of site.types.values()) {
    const query = {
      ...listQuery(type),
      _fields: "id,type,status,slug,link,parent,title.raw,date_gmt,modified_gmt",
    };
    const posts = await listAll<RestPost>(api, type.route, query);
    await permalinks.loadFor(type, posts);
    listed.push(...posts.map((post) => ({ ...post, alias: permalinks.aliasOf(post) })));
  }
  return listed;
}

async function readCandidates(run: ConnectionRun, session: Session, source: RestoreSource, isEmpty: boolean) {
  const [origins, candidates] = [new Map<string, Origin>(), [] as Candidate[]];
  for await (const node of source.nodes) {
    const { uuid, type, author } = node;
    const link = remoteLinkOf(node);
    const { id } = parseKey(link?.key ?? "");
    if (
      node.trashed ||
      node.managedBy?.startsWith("legacy:") ||
      (!link && !isBelowPrefix(node.alias, run.prefix))
    )
      continue;
    const prefix = source.prefixOf(link?.site ?? run.site) ?? run.prefix;
    if (link && id && !origins.has(link.site))
      origins.set(link.site, new Origin(session, link.site, prefix, isEmpty));
    const origin = link && origins.get(link.site);
    origin?.posts.set(id, { uuid, publicAlias: node.status === "published" ? node.alias : null });
    const alias =
      prefix && node.alias?.startsWith(`${prefix}/`) ? node.alias.slice(prefix.length + 1) : node.alias;
    const knownKey = run.states.byUuid(uuid)?.key ?? (link?.site === run.site ? link.key : "");
    candidates.push({
      ...{
        uuid,
        type,
        alias,
        author,
        item: node.alias ?? `"${node.title}"`,
        date: node.created.slice(0, -1),
      },
      slug: slugOf(session, node, alias),
      title: textsOf(session, node).title,
      knownId: parseKey(knownKey).id || undefined,
      from: origin && { origin, id },
      offset: origin && (detailsOf(node.fields).offset ?? 0),
      parentId: detailsOf(node.fields).parent,
      isHeldElsewhere: run.host.isHeldElsewhere(node),
      isUnedited: link?.local === contentHash(node),
    });
  }
  return candidates;
}

export async function planRestore(run: ConnectionRun, session: Session, source: RestoreSource) {
  const listed = await listPosts(session);
  const isEmpty = listed.every((post) => isSample(post) || isPlaceholder(post));
  const all = await readCandidates(run, session, source, isEmpty);
  // A connection that has posts of its own gets those back. Only a new one gets a copy of another connection's.
  const hasOwn = all.some(
    ({ from, isHeldElsewhere }) => from && from.id > LAST_SAMPLE_ID && !isHeldElsewhere,
  );
  const chosen = all.filter(({ isHeldElsewhere }) => !(hasOwn && isHeldElsewhere));
  for (const type of new Set(
    chosen.map((post) => post.type).filter((slug) => !session.site.types.has(slug)),
  )) {
    const count = counted(chosen.filter((post) => post.type === type).length, "page");
    const message = `${count} of this type cannot be restored, since WordPress lacks it. Turn on the plugin that adds it, or change their type, and restore again.`;
    session.options.onProblem({ item: type, code: "not-restored", message });
  }
  // Posts with the same date are shown in the order of their ids, so that order is kept.
  const posts = chosen
    .filter(({ type }) => session.site.types.has(type))
    .sort((one, other) => (one.from?.id ?? 0) - (other.from?.id ?? 0));
  const byAlias = new Map(posts.map((post) => [`${post.type} ${post.alias}`, post.uuid]));
  for (const post of posts.filter(({ type }) => session.site.types.get(type)?.isHierarchical))
    post.parentUuid = post.from
      ? post.from.origin.posts.get(post.parentId ?? 0)?.uuid
      : byAlias.get(`${post.type} ${posix.dirname(post.alias ?? "")}`);

  // The nodes that `connect` pulled from a new site's sample posts must not stand in the way of the archive's own.
  const isPulledSample = (post: Candidate) =>
    post.from &&
    post.from.id <= LAST_SAMPLE_ID &&
    post.from.id === post.knownId &&
    !listed.some((one) => one.id === post.knownId && one.date_gmt === post.date && !isSample(one));
  const rivals = new Set(
    posts.filter((post) => !isPulledSample(post)).map(({ type, slug }) => `${type} ${slug}`),
  );
  // A site that is rebuilt gets none of them: "Hello world!" would be its newest post.
  const isRebuilt = rivals.size > 0 && (isEmpty || session.record.restoring?.wasEmpty === true);
  const isUntouched = (post: Candidate) =>
    post.isUnedited && listed.some((one) => one.id === post.knownId && one.date_gmt === post.date);
  const replaced = posts.filter(
    (post) =>
      isPulledSample(post) && (rivals.has(`${post.type} ${post.slug}`) || (isRebuilt && isUntouched(post))),
  );
  const wanted = posts.filter((post) => !replaced.includes(post));
  const origins = new Set(wanted.flatMap(({ from }) => from?.origin ?? []));
  const matches = matchPosts(wanted, listed);
  const matched = new Set([...matches.values()].map(({ post }) => post));
  const samples = listed.filter((post) => isRebuilt && isSample(post) && !matched.has(post));
  return { posts: wanted, replaced, samples, origins, isEmpty, matches };
}
