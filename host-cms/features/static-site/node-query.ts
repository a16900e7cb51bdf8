import { canonicalPath, parseDate } from "../../../plugin/format/index.ts";
import { type Node, OffprintError } from "../../../plugin/index.ts";
import type { NodeQuery } from "../../../plugin/static-site/index.ts";
import { nodeForVisitors, nodeQueryFor } from "../../content/index.ts";
import { type Database, nodeFromRow, selectPublishedNodeRows } from "../../database/index.ts";

const BATCH = 250;

export async function publishedNodesById(db: Database, ids: number[]): Promise<Map<number, Node>> {
  const rows = ids.length > 0 ? await selectPublishedNodeRows(db, ids) : [];
  return new Map(rows.map((row) => [row.id, nodeForVisitors(nodeFromRow(row))]));
}

/** The published nodes that a page rule asks for, newest first, in batches. */
export async function* queryPublishedNodes(db: Database, query: NodeQuery): AsyncGenerator<Node[]> {
  const { ids, type, author, language, terms = {}, under, from, before, limit } = query;
  if (limit !== undefined && !(Number.isInteger(limit) && limit >= 0))
    throw new OffprintError("bad-rule", `"limit" must be a whole number, not ${JSON.stringify(limit)}.`);
  const select = nodeQueryFor(db, {
    ids: ids && [ids].flat(), // A config file may give one bare id.
    status: "published",
    folder: canonicalPath(under ?? "") || undefined,
    terms: Object.entries(terms).map(([vocabulary, name]) => ({ vocabulary, name: String(name) })),
  });
  for (const [column, value] of Object.entries({ type, author, language }))
    if (value !== undefined) select.andWhere(`${column} = :${column}`, { [column]: String(value) });
  if (from !== undefined) select.andWhere("created >= :from", { from: parseDate(from) });
  if (before !== undefined) select.andWhere("created < :before", { before: parseDate(before) });
  select.select("id").orderBy({ created: "DESC", id: "DESC" }).limit(limit);
  const found = await select.getRawMany<{ id: number }>();
  for (let start = 0; start < found.length; start += BATCH) {
    const batch = found.slice(start, start + BATCH).map(({ id }) => id);
    const nodes = await publishedNodesById(db, batch);
    yield batch.flatMap((id) => nodes.get(id) ?? []);
  }
}
