import { insertRows, timestamp } from "../../plugin/core/index.ts";
import type { Node, Origin, Sql } from "../../plugin/index.ts";
import { rowFrom } from "./node-row.ts";
import { indexTerms } from "./terms.ts";

export interface Change {
  before: Node | undefined;
  after: Node;
}

/** Raises the site's change counter, which tells caches and builds what is new. */
export async function countChange(sql: Sql): Promise<number> {
  await sql.query("UPDATE counters SET value = value + 1 WHERE name = 'change'");
  return readCounter(sql, "change");
}

export async function readCounter(sql: Sql, name: "node" | "change" | "searched"): Promise<number> {
  const [row] = await sql.query<{ value: number }>("SELECT value FROM counters WHERE name = ?", [name]);
  return row?.value ?? 0;
}

/** From now on, only a node that asks for one of the ids up to `highest` gets it. Needs a transaction. */
export async function reserveIds(sql: Sql, highest: number): Promise<void> {
  await sql.query("UPDATE counters SET value = ? WHERE name = 'node' AND value < ?", [highest, highest]);
}

/** Stores changes to distinct nodes, in order, with their revisions and lookup rows. Needs a transaction. */
export async function writeChanges(
  sql: Sql,
  changes: Change[],
  origin: Origin,
  editor: string | null,
): Promise<void> {
  if (changes.length === 0) return;
  const changed = await countChange(sql);
  await insertRows(
    sql,
    "nodes",
    changes.map(({ after }) => rowFrom(after, changed)),
    "id",
  );
  const highest = changes.reduce((id, { after }) => Math.max(id, after.id), 0);
  await reserveIds(sql, highest);

  // The current revision is the node's row. It gets a snapshot when the next one replaces it.
  const revised = changes.filter(({ before, after }) => before?.revision !== after.revision);
  for (const { before } of revised) {
    if (!before) continue;
    await sql.query("UPDATE revisions SET snapshot = ? WHERE node_id = ? AND revision = ?", [
      JSON.stringify(before),
      before.id,
      before.revision,
    ]);
  }
  const saved = timestamp();
  const revisions = revised.map(({ after }) => ({
    node_id: after.id,
    revision: after.revision,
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
  await indexTerms(sql, await clearWhereChanged(sql, "node_terms", changes, (node) => node.terms));
}

/** Empties a lookup table of the nodes whose `part` changed, and returns those and the new nodes. */
async function clearWhereChanged(
  sql: Sql,
  table: string,
  changes: Change[],
  part: (node: Node) => unknown,
): Promise<Node[]> {
  const affected = changes.filter(
    ({ before, after }) => !before || JSON.stringify(part(before)) !== JSON.stringify(part(after)),
  );
  const known = affected.flatMap(({ before }) => before?.id ?? []);
  if (known.length > 0) await sql.query(`DELETE FROM ${table} WHERE node_id IN (?)`, [known]);
  return affected.map(({ after }) => after);
}
