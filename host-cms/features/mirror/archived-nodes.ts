import type { Node } from "../../../plugin/index.ts";
import { highestIdInArchive } from "../../../plugin/mirror/index.ts";
import { reserveNodeIds } from "../../database/index.ts";
import type { Site } from "../site.ts";

/** A node with the name of its file in the archive, as the API and `dump` give it. */
export type NodeWithFile = Omit<Node, "trashed"> & { file: string | null };

/** In an empty database, keeps new nodes from taking the ids of pages that have yet to be restored. */
export async function reserveArchivedIds({ db, nodes, offprint, archiveDir }: Site): Promise<void> {
  if (!offprint || (await nodes.highestId()) > 0) return;
  const highest = await highestIdInArchive(archiveDir());
  if (highest > 0) await db.transaction(() => reserveNodeIds(db, highest));
}

export async function withArchiveFileNames(
  { offprint }: Pick<Site, "offprint">,
  nodes: Node[],
): Promise<NodeWithFile[]> {
  const files = await offprint?.fileNames(nodes);
  return nodes.map(({ trashed: _trashed, ...node }) => ({ ...node, file: files?.get(node.uuid) ?? null }));
}
