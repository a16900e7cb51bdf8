/** The bulk reads behind the count of pages that depend on other servers. */
import { selectTuples } from "../../../plugin/core/index.ts";
import type { Node } from "../../../plugin/index.ts";
import type { Database } from "../database.ts";
import type { NodeRow } from "../entities/index.ts";

export async function idsChangedSince(db: Database, change: number): Promise<number[]> {
  const rows = await selectTuples<[number]>(db, "id", "nodes WHERE changed > ?", [change]);
  return rows.map(([id]) => id).sort((a, b) => a - b);
}

/** Those of these nodes that are outside the trash. `+ 0` makes SQLite go by id. */
export async function nodesThatMayUseMedia(db: Database, ids: number[]) {
  const rows = await db.query<Pick<NodeRow, "id" | "uuid" | "managed_by" | "fields" | "html">>(
    `SELECT id, uuid, managed_by, fields, html FROM nodes
     WHERE id IN (?) AND trashed + 0 = 0 AND (html LIKE '%=%' OR html LIKE '%<style%' OR fields LIKE '%/%')`,
    [ids],
  );
  return rows.map(({ managed_by: managedBy, fields, ...row }) => {
    return { ...row, managedBy, fields: JSON.parse(fields) as Node["fields"] };
  });
}
