import { type Node, type Offprint, OffprintError } from "../../../plugin/index.ts";
import { highestIdIn } from "../../../plugin/mirror/index.ts";
import { reserveIds } from "../../content/index.ts";
import type { Site } from "../site.ts";

/** A node as the API and `dump` give it. */
export type PublicNode = Omit<Node, "trashed"> & { file: string | null };

/** The plugin, for work that cannot do without it. */
export function pluginOf({ offprint, settings }: Pick<Site, "offprint" | "settings">): Offprint {
  if (offprint) return offprint;
  throw new OffprintError(
    "no-plugin",
    `${settings.path}: "mirror" is false, so there is no archive. Set it to true.`,
  );
}

/** In an empty database, keeps new nodes from taking the ids of pages that have yet to be restored. */
export async function spareArchivedIds({ db, nodes, offprint, archiveDir }: Site): Promise<void> {
  if (!offprint || (await nodes.highestId()) > 0) return;
  const highest = await highestIdIn(archiveDir());
  if (highest > 0) await db.transaction(() => reserveIds(db, highest));
}

export async function withFiles({ offprint }: Pick<Site, "offprint">, nodes: Node[]): Promise<PublicNode[]> {
  const files = await offprint?.fileNames(nodes);
  return nodes.map(({ trashed: _trashed, ...node }) => ({
    ...node,
    file: files?.get(node.uuid) ?? null,
  }));
}
