/** The table in docs/connections.md, as pure functions from facts to an action. */
import type { Node } from "../../core/index.ts";
import type { SyncMode } from "../../mirror/index.ts";
import { editedParts } from "./content.ts";
import { LINK_FIELD } from "./link.ts";
import type { RemoteSummary } from "./remote.ts";
import type { NodeVersion } from "./run.ts";
import { isLeftAlone, type PostState } from "./state.ts";

/** More deletions than this at once wait for a person to confirm them, as for files. */
const MASS_DELETION_LIMIT = 20;

export interface PostFacts {
  state: Pick<PostState, "hash" | "status" | "placeholder">;
  /** Undefined if what both sides last agreed on is unknown. */
  base: NodeVersion | undefined;
  node: Node;
  /** Undefined if the post is gone for good. */
  post: Pick<RemoteSummary, "hash" | "trashed"> | undefined;
}

export type PostAction =
  | "none"
  /** The node takes the post, merged with any edit of its own. */
  | "pull"
  | "push"
  | "trash-node"
  | "trash-post"
  /** The post was deleted, but the node has an edit. It stays, as a draft. */
  | "keep-as-draft"
  /** Both sides are deleted. */
  | "record-trashed"
  /** A person adopted a one-way node. */
  | "detach"
  /** A write is due, and may not be made. */
  | "report-one-way"
  | "report-passive";

export function isEdited({ base, node, state }: Omit<PostFacts, "post">): boolean {
  return !base || state.placeholder !== undefined || editedParts(base, node).length > 0;
}

function planChange(facts: PostFacts): PostAction {
  const { state, base, node, post } = facts;
  if (isLeftAlone(state)) return "none";
  if (base?.managedBy?.startsWith("connection:") && node.managedBy === null) return "detach";
  if (!post || post.trashed) {
    if (node.trashed) return state.status === "trashed" ? "none" : "record-trashed";
    if (state.status === "trashed") return "push";
    return isEdited(facts) ? "keep-as-draft" : "trash-node";
  }
  // An edit outweighs a deletion, so this also brings a node back from the trash.
  if (state.status === "trashed" || post.hash !== state.hash || !base) return "pull";
  if (node.trashed) return "trash-post";
  if (isEdited(facts)) return "push";
  const isLinkIntact = JSON.stringify(node.fields[LINK_FIELD]) === JSON.stringify(base.fields[LINK_FIELD]);
  return isLinkIntact ? "none" : "pull";
}

/** Decides what to do next about one node and its post. */
export function planPost(facts: PostFacts, rules: { mode: SyncMode; canWrite: boolean }): PostAction {
  const action = planChange(facts);
  if (action !== "push" && action !== "trash-post") return action;
  if (!rules.canWrite || facts.node.managedBy !== null) return "report-one-way";
  return rules.mode === "passive" ? "report-passive" : action;
}

/** Whether deleting `count` of `total` looks like an accident, such as an emptied site or a login that sees less. */
export function isMassDeletion(count: number, total: number): boolean {
  return count > MASS_DELETION_LIMIT || (count > 1 && count >= total);
}
