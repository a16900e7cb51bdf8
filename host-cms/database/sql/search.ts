/** The full-text index: FTS5 on SQLite, a `tsvector` on PostgreSQL. Words come here already split and folded. */
import { insertRows } from "../../../plugin/core/index.ts";
import type { Sql } from "../../../plugin/index.ts";

/** A condition for a query builder on `nodes`, and its named parameters. */
export type NodeSqlCondition = [where: string, parameters?: object];

/** Matches the nodes that contain every phrase. The last word of each phrase may be the start of a longer one. */
export function fullTextCondition({ dialect }: Sql, phrases: string[][]): NodeSqlCondition {
  if (phrases.length === 0) return ["1 = 0"];
  const [match, search] =
    dialect === "sqlite"
      ? ["search MATCH :search", phrases.map((words) => `"${words.join(" ")}"*`).join(" ")]
      : [
          "words @@ to_tsquery('simple', :search)",
          phrases.map((words) => `${words.join(" <-> ")}:*`).join(" & "),
        ];
  return [`nodes.id IN (SELECT rowid FROM search WHERE ${match})`, { search }];
}

/** `rowid` is the node's id. Needs a transaction. */
export async function replaceSearchRows(sql: Sql, rows: { rowid: number; words: string }[]): Promise<void> {
  await sql.query("DELETE FROM search WHERE rowid IN (?)", [rows.map(({ rowid }) => rowid)]);
  if (sql.dialect === "sqlite") return insertRows(sql, "search", rows);
  for (const { rowid, words } of rows)
    await sql.query("INSERT INTO search VALUES (?, to_tsvector('simple', ?))", [rowid, words]);
}
