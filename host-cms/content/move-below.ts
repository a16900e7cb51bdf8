/** Moves the nodes that are below an alias which a node has given up, so that they are below it again. */
import { type Head, type Node, OffprintError, type Problem } from "../../plugin/index.ts";
import type { Database } from "../database/index.ts";
import { listNodeIds } from "./listing.ts";
import type { NodeStore } from "./node-store.ts";
import type { NodeSaveOptions } from "./save-batch.ts";

type Store = { db: Database; nodes: NodeStore };

export interface PlannedMove {
  head: Head;
  from: string;
  to: string;
  /** The id of the node that has that alias already, and keeps it. */
  blockedBy?: number;
}

/** The nodes below `from` that are not below `node` yet. There are none unless `node` once had that alias. */
export async function nodesLeftBelow({ db, nodes }: Store, node: Node, from: string): Promise<Head[]> {
  const { alias } = node;
  // Nothing is below the front page, or below a node without an alias.
  if (alias === null || alias === "index" || node.trashed || !node.formerAliases.includes(from)) return [];
  const ids = await listNodeIds(db, { folder: from }, { order: "alias", limit: Number.MAX_SAFE_INTEGER });
  const isInside = alias.startsWith(`${from}/`);
  return (await nodes.headsByIds(ids)).filter(
    (head) => head.id !== node.id && !(isInside && head.alias?.startsWith(`${alias}/`)),
  );
}

/** Read-only nodes stay where they are. */
export async function planMoveBelow(store: Store, node: Node, from: string) {
  const left = await nodesLeftBelow(store, node, from);
  const moves = left
    .filter(({ managedBy }) => managedBy === null)
    .map(
      (head): PlannedMove => ({
        head,
        from: head.alias ?? "",
        to: node.alias + (head.alias ?? "").slice(from.length),
      }),
    )
    .sort((one, other) => (one.from < other.from ? -1 : 1));
  const owners = await store.nodes.aliasOwners(moves.map(({ to }) => to));
  const leaving = new Set(moves.map(({ head }) => head.id));
  for (const move of moves) {
    const owner = owners.get(move.to);
    if (owner !== undefined && !leaving.has(owner)) move.blockedBy = owner;
  }
  return { moves, staying: left.filter(({ managedBy }) => managedBy !== null) };
}

/** Moves all of them or, with an OffprintError, none. */
export function moveNodesBelow(store: Store, node: Node, from: string, options: NodeSaveOptions) {
  return store.db.transaction(async (): Promise<{ moved: number; problems: Problem[] }> => {
    const { moves } = await planMoveBelow(store, node, from);
    // When `a/b` becomes `a`, `a/b/c` must go before `a/b/b/c` can take its place.
    moves.sort((one, other) => one.from.length - other.from.length);
    const inputs = moves.map(({ head, to }) => ({ uuid: head.uuid, alias: to }));
    const { results, problems } = await store.nodes.saveMany(inputs, options);
    for (const [index, result] of results.entries()) {
      if (result instanceof OffprintError)
        throw new OffprintError(
          result.code,
          `nothing was moved, because of /${moves[index]?.from}: ${result.message}`,
        );
    }
    return { moved: moves.length, problems };
  });
}
