import type { SqlValue } from "../../../plugin/core/index.ts";
import { canonicalPath, parseDate } from "../../../plugin/format/index.ts";
import { type Node, OffprintError } from "../../../plugin/index.ts";
import type { NodeQuery } from "../../../plugin/static-site/index.ts";
import { forVisitors, nodeFrom } from "../../content/index.ts";
import { type Database, selectPublishedNodeRows } from "../../database/index.ts";

const PUBLIC = "trashed = 0 AND status = 'published'";
const PUBLIC_AMONG = "trashed + 0 = 0 AND status = 'published' AND id IN (?)";
const BATCH = 250;
const HAS_TERM = `id IN (SELECT node_id FROM node_terms WHERE term_id =
  (SELECT t.id FROM terms t JOIN vocabularies v ON v.id = t.vocabulary_id WHERE v.name = ? AND t.name = ?))`;

export async function publishedNodesById(db: Database, ids: number[]): Promise<Map<number, Node>> {
  const rows = ids.length > 0 ? await selectPublishedNodeRows(db, ids) : [];
  return new Map(rows.map((row) => [row.id, forVisitors(nodeFrom(row))]));
}

/** The published nodes that a page rule asks for, newest first, in batches. */
export async function* queryPublishedNodes(db: Database, query: NodeQuery): AsyncGenerator<Node[]> {
  const { ids, type, author, language, terms = {}, under, from, before, limit } = query;
  if (limit !== undefined && !(Number.isInteger(limit) && limit >= 0))
    throw new OffprintError("bad-rule", `"limit" must be a whole number, not ${JSON.stringify(limit)}.`);
  const conditions: [string, ...(SqlValue | SqlValue[])[]][] = [ids ? [PUBLIC_AMONG, ids] : [PUBLIC]];
  for (const [column, value] of Object.entries({ type, author, language }))
    if (value !== undefined) conditions.push([`${column} = ?`, String(value)]);
  for (const [vocabulary, name] of Object.entries(terms))
    conditions.push([HAS_TERM, vocabulary, String(name)]);
  const folder = canonicalPath(under ?? "");
  if (folder !== "") conditions.push(["alias > ? AND alias < ?", `${folder}/`, `${folder}0`]);
  if (from !== undefined) conditions.push(["created >= ?", parseDate(from)]);
  if (before !== undefined) conditions.push(["created < ?", parseDate(before)]);
  const found = await db.query<{ id: number }>(
    `SELECT id FROM nodes WHERE ${conditions.map(([text]) => text).join(" AND ")}
     ORDER BY created DESC, id DESC ${limit === undefined ? "" : `LIMIT ${limit}`}`,
    conditions.flatMap(([, ...values]) => values),
  );
  for (let start = 0; start < found.length; start += BATCH) {
    const batch = found.slice(start, start + BATCH).map(({ id }) => id);
    const nodes = await publishedNodesById(db, batch);
    yield batch.flatMap((id) => nodes.get(id) ?? []);
  }
}
