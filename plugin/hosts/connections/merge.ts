/** Merges a node with its post, by the same merge as for files. In a conflict, `cms` is the post and `file` the node. */
import type { Node } from "../../core/index.ts";
import { type Conflict, differingParts, mergeContent, type NodeContent } from "../../mirror/index.ts";
import { withoutLink } from "./content.ts";
import type { ConnectionRun } from "./run.ts";

export interface MergedPost {
  content: NodeContent;
  conflict?: Pick<Conflict, "versions" | "overlaps" | "live" | "merged">;
}

/** Clocks of two machines say nothing of which edit is newer. So on overlap the post stands, except in `aggressive`. */
export async function mergeWithPost(
  { host, mode }: ConnectionRun,
  sides: { base: NodeContent; post: NodeContent; node: NodeContent },
): Promise<MergedPost> {
  const versions = {
    base: withoutLink(sides.base),
    cms: withoutLink(sides.post),
    file: withoutLink(sides.node),
  };
  const live = mode === "aggressive" ? "file" : "cms";
  const { content, overlaps } = await mergeContent(host, versions, live);
  return { content, conflict: overlaps.length > 0 ? { versions, overlaps, live, merged: true } : undefined };
}

/** Without a base, nothing tells who changed what. The post stands whole in every mode, and a person chooses. */
export function conflictWithoutBase(post: NodeContent, node: NodeContent): MergedPost {
  const [cms, file] = [withoutLink(post), withoutLink(node)];
  const overlaps = differingParts(cms, file);
  const conflict = { versions: { base: file, cms, file }, overlaps, live: "cms", merged: false } as const;
  return { content: cms, conflict: overlaps.length > 0 ? conflict : undefined };
}

export async function recordConflict(
  run: ConnectionRun,
  node: Node,
  { conflict }: MergedPost,
): Promise<void> {
  if (conflict)
    await run.host.recordConflict(
      { ...conflict, connection: run.name, uuid: node.uuid, nodeId: node.id },
      node,
    );
}
