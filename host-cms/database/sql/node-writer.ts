/** The statements of a batch of saves. Their number does not grow with the number of new nodes. */
import { insertRows, isoTimestamp } from "../../../plugin/core/index.ts";
import type { Node, Origin, Sql } from "../../../plugin/index.ts";
import type { CounterName } from "../entities/index.ts";
import { rowFromNode } from "./node-row.ts";
import { linkNodesToTerms } from "./terms.ts";

export interface NodeChange {
  /** Absent for a new node. */
  before?: Node;
  after: Node;
}

/** Returns the new value. Caches and builds compare it to find what has changed. */
export async function incrementChangeCounter(sql: Sql): Promise<number> {
  await sql.query("UPDATE counters SET value = value + 1 WHERE name = 'change'");
  return readCounter(sql, "change");
}

export async function readCounter(sql: Sql, name: CounterName): Promise<number> {
  const [row] = await sql.query<{ value: number }>("SELECT value FROM counters WHERE name = ?", [name]);
  return row?.value ?? 0;
}

/** Stops ids up to `highest` from being assigned automatically. A node may still ask for one. Needs a transaction. */
export async function reserveNodeIds(sql: Sql, highest: number): Promise<void> {
  await sql.query("UPDATE counters SET value = ? WHERE name = 'node' AND value < ?", [highest, highest]);
}

/** Stores changes to distinct nodes, in order, with their revisions and lookup rows. Needs a transaction. */
export async function storeNodeChanges(
  sql: Sql,
  changes: NodeChange[],
  origin: Origin,
  editor: string | null,
): Promise<void> {
  if (changes.length === 0) return;
  const changed = await incrementChangeCounter(sql);
  const rows = changes.map(({ after }) => rowFromNode(after, changed));
  await insertRows(sql, "nodes", rows, "id");
  const highest = changes.reduce((id, { after }) => Math.max(id, after.id), 0);
  await reserveNodeIds(sql, highest);

  // The current revision is the node's row. It gets a snapshot when the next one replaces it.
  const revised = changes.filter(({ before, after }) => before?.revision !== after.revision);
  for (const { before } of revised) {
    if (!before) continue;
    const values = [JSON.stringify(before), before.id, before.revision];
    await sql.query("UPDATE revisions SET snapshot = ? WHERE node_id = ? AND revision = ?", values);
  }
  const saved = isoTimestamp();
  const revisions = revised.map(({ after: { id, revision } }) => ({
    node_id: id,
    revision,
    origin,
    editor,
    saved,
  }));
  await insertRows(sql, "revisions", revisions);

  const redirected = await clearWhereChanged(sql, "former_aliases", changes, (node) => node.formerAliases);
  const redirects = redirected.flatMap(({ id, formerAliases }) =>
    formerAliases.map((alias) => ({ node_id: id, alias })),
  );
  await insertRows(sql, "former_aliases", redirects);
  await linkNodesToTerms(sql, await clearWhereChanged(sql, "node_terms", changes, (node) => node.terms));
}

/** Deletes a lookup table's rows for the nodes whose `part` changed. Returns those nodes and the new ones. */
async function clearWhereChanged(
  sql: Sql,
  table: string,
  changes: NodeChange[],
  part: (node: Node) => unknown,
): Promise<Node[]> {
  const affected = changes.filter(
    ({ before, after }) => !before || JSON.stringify(part(before)) !== JSON.stringify(part(after)),
  );
  const known = affected.flatMap(({ before }) => before?.id ?? []);
  if (known.length > 0) await sql.query(`DELETE FROM ${table} WHERE node_id IN (?)`, [known]);
  return affected.map(({ after }) => after);
}
