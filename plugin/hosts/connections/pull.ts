/**
 * Saves posts into their nodes. Each post first becomes a revision just as it is, and an edit that the node had is
 * then merged on top. So there is always a copy of a post before anything is written over it.
 */
import { type Node, type NodeInput, OffprintError } from "../../core/index.ts";
import { type NodeContent, pickNodeContent } from "../../mirror/index.ts";
import { availableAlias, standsForAlias } from "./alias.ts";
import { editedParts, inputFromPost, wantedAlias } from "./content.ts";
import { LINK_FIELD, remoteLinkOf } from "./link.ts";
import { conflictWithoutBase, type MergedPost, mergeWithPost, recordConflict } from "./merge.ts";
import type { RemotePost } from "./remote.ts";
import { addNotice, addProblem, type ConnectionRun, type NodeVersion } from "./run.ts";
import type { PostState } from "./state.ts";

export interface Pull {
  post: RemotePost;
  uuid: string;
  /** Absent if the post is new here. */
  node?: Node;
  /** What the node's edits started from. `post`: the post as it is now. Undefined: unknown. */
  base?: NodeVersion | "post";
  /** Gives what the post should hold, if a write has displaced an edit there. */
  recover?: (post: Node) => Promise<MergedPost>;
}

export interface PulledPost {
  /** The revision that holds the post. */
  held: Node;
  node: Node;
  conflict: boolean;
}

/** Chooses an alias for each post, so that no two in the batch get the same. */
async function chooseAliases({ host, prefix }: ConnectionRun, pulls: Pull[]): Promise<(string | null)[]> {
  // A CMS may rename what it trashes, to free the slug.
  const wanted = pulls.map(({ post, node }) =>
    post.trashed && node ? node.alias : wantedAlias(post.content, prefix),
  );
  const owners = await host.locate(wanted.flatMap((alias) => alias ?? []));
  const chosen = new Set<string | null>();
  const aliases: (string | null)[] = [];
  for (const [index, { node }] of pulls.entries()) {
    const isFree = async (alias: string): Promise<boolean> => {
      const found = alias === wanted[index] ? owners : await host.locate([alias]);
      return !chosen.has(alias) && found.get(alias)?.alias !== alias;
    };
    const alias = await availableAlias(
      wanted[index] ?? null,
      node && !node.trashed ? node.alias : null,
      isFree,
    );
    chosen.add(alias);
    aliases.push(alias);
  }
  return aliases;
}

async function mergeEdit(run: ConnectionRun, pull: Pull, node: Node, held: Node, theirs: NodeContent) {
  const { post } = pull;
  const base = pull.base === "post" ? held : pull.base;
  if (!base) return conflictWithoutBase(theirs, node);
  // Neither a number that the alias got here nor what a deletion did there is an edit to the post.
  const isReturning = post.trashed && run.states.byUuid(node.uuid)?.status === "trashed";
  const isRenumbered = held.alias !== wantedAlias(post.content, run.prefix);
  const keepsAlias =
    post.trashed || (isRenumbered && standsForAlias(base.alias, wantedAlias(post.content, run.prefix)));
  const unedited = { ...(keepsAlias && { alias: base.alias }), ...(isReturning && { status: base.status }) };
  const merged = await mergeWithPost(run, { base, post: { ...theirs, ...unedited }, node });
  const isNewlyRestricted = post.restricted && !post.trashed && !remoteLinkOf(base)?.restricted;
  if (!isNewlyRestricted || merged.content.status === "draft") return merged;
  const message = `it was published here, but meanwhile restricted in ${run.name}, so it stays a draft. Publish it again if everyone may read it.`;
  addNotice(run, node, "restricted", message);
  return { ...merged, content: { ...merged.content, status: "draft" as const } };
}

/** Puts the node's own edits, and any displaced edit, on top of the revision that holds the post. */
async function reapplyEdits(run: ConnectionRun, pull: Pull, held: Node): Promise<PulledPost> {
  const { node, base, post, recover } = pull;
  const merges = recover ? [await recover(held)] : [];
  const hasEdit = node && (typeof base !== "object" || post.trashed || editedParts(base, node).length > 0);
  if (hasEdit) merges.push(await mergeEdit(run, pull, node, held, merges[0]?.content ?? held));
  const content = merges.at(-1)?.content;
  let result = held;
  if (content && editedParts(held, content).length > 0) {
    const fields = { ...content.fields, [LINK_FIELD]: held.fields[LINK_FIELD] };
    const owner =
      content.alias === null ? undefined : (await run.host.locate([content.alias])).get(content.alias);
    const alias = owner?.alias === content.alias && owner.uuid !== held.uuid ? held.alias : content.alias;
    const input = { ...pickNodeContent(content), alias, fields, uuid: held.uuid };
    const [saved] = await run.host.save([input], "connection");
    // This undoes the whole transaction, and so the node keeps its edit.
    if (!saved || saved instanceof OffprintError) throw saved;
    result = saved;
  }
  for (const merged of merges) await recordConflict(run, result, merged);
  return { held, node: result, conflict: merges.some(({ conflict }) => conflict) };
}

async function reportUnsaved(run: ConnectionRun, { post, node }: Pull, error: OffprintError): Promise<void> {
  const message = `post ${post.key} was not pulled: ${error.message}`;
  addProblem(run, node ?? post.content, error.code, message);
  // The old text must not stay public when its post no longer is.
  if (node?.status === "published" && !node.trashed && post.content.status === "draft")
    await run.host.save([{ uuid: node.uuid, status: "draft" }], "connection");
}

/** Saves a batch of posts and records their states. Needs a transaction. A post that is refused is reported. */
export async function pullPosts(run: ConnectionRun, pulls: Pull[]): Promise<Map<Pull, PulledPost>> {
  const aliases = await chooseAliases(run, pulls);
  const inputs = new Map<Pull, NodeInput>();
  for (const [index, pull] of pulls.entries()) {
    const { post, uuid, node, base } = pull;
    try {
      const earlier = typeof base === "object" ? base : node;
      inputs.set(pull, inputFromPost(run, post, { uuid, alias: aliases[index] ?? null }, earlier));
    } catch (error) {
      if (!(error instanceof OffprintError)) throw error;
      await reportUnsaved(run, pull, error);
    }
  }
  const saved = await run.host.save([...inputs.values()], "connection");
  const pulled = new Map<Pull, PulledPost>();
  const states: PostState[] = [];
  for (const [index, pull] of [...inputs.keys()].entries()) {
    const [{ post, uuid }, held] = [pull, saved[index] as Node | OffprintError];
    if (held instanceof OffprintError) {
      await reportUnsaved(run, pull, held);
      continue;
    }
    pulled.set(pull, await reapplyEdits(run, pull, held));
    const status = (post.trashed && run.states.byUuid(uuid)?.status) || "live";
    states.push({ uuid, key: post.key, hash: post.hash, revision: held.revision, status });
  }
  await run.states.put(...states);
  return pulled;
}
