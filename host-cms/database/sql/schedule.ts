/** The queries behind scheduled publishing. */
import type { Node, Sql } from "../../../plugin/index.ts";

/** The ids of the scheduled drafts whose time has come at `now`, earliest first. */
export async function selectDueNodeIds(sql: Sql, now: string): Promise<number[]> {
  // `+ 0` keeps SQLite off the indexes that start with `trashed`.
  const select = `SELECT id FROM nodes
    WHERE publish_at <= ? AND trashed + 0 = 0 AND managed_by IS NULL ORDER BY publish_at, id`;
  return (await sql.query<{ id: number }>(select, [now])).map(({ id }) => id);
}

/** Returns true if a revision before the current one had this value. */
export async function hadValueBefore(sql: Sql, id: number, key: "status" | "publishAt", value: string) {
  const select = "SELECT 1 AS found FROM revisions WHERE node_id = ? AND snapshot LIKE ? LIMIT 1";
  return (await sql.query(select, [id, `%"${key}":"${value}"%`])).length > 0;
}

/** When the node was first saved, if that was in the CMS and not by an import or from a file. */
export async function selectFirstSaveInCms(sql: Sql, { id }: Pick<Node, "id">): Promise<string | undefined> {
  const select = "SELECT saved FROM revisions WHERE node_id = ? AND revision = 1 AND origin = 'cms'";
  return (await sql.query<{ saved: string }>(select, [id]))[0]?.saved;
}
