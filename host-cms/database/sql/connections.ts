/** Reads and writes a connection's states in bulk. Every run reads them all. */
import { insertRows, selectTuples } from "../../../plugin/core/index.ts";
import type { PostState } from "../../../plugin/hosts/index.ts";
import type { Sql } from "../../../plugin/index.ts";
import type { ConnectionPostRow } from "../entities/index.ts";

export async function readPostStates(sql: Sql, site: string): Promise<PostState[]> {
  type Tuple = [string, string | null, string, number, PostState["status"], string | null];
  const columns = "uuid, post_key, hash, revision, status, detail";
  const rows = await selectTuples<Tuple>(sql, columns, "connection_posts WHERE site = ? ORDER BY uuid", [
    site,
  ]);
  return rows.map(([uuid, key, hash, revision, status, detail]) => ({
    ...{ uuid, key, hash, revision, status },
    ...(detail && JSON.parse(detail)),
  }));
}

/** Needs a transaction. */
export function writePostStates(sql: Sql, site: string, states: PostState[]): Promise<void> {
  const rows = states.map(({ uuid, key, hash, revision, status, ...rest }): ConnectionPostRow => {
    const detail = JSON.stringify(rest);
    return { site, uuid, post_key: key, hash, revision, status, detail: detail === "{}" ? null : detail };
  });
  return insertRows(sql, "connection_posts", rows, "site, uuid");
}

/** Whether a node that has changed after `since` may have something to send. A connection's own saves have not. */
export async function hasUnsentChanges(sql: Sql, site: string, since: number): Promise<boolean> {
  const select = `SELECT 1 FROM nodes n LEFT JOIN connection_posts p ON p.site = ? AND p.uuid = n.uuid
    WHERE n.changed > ? AND CASE
      WHEN p.uuid IS NULL THEN n.trashed = 0 AND n.id > (SELECT highest_id FROM connections WHERE site = ?)
      WHEN p.status = 'trashed' THEN n.trashed = 0
      ELSE p.status = 'live' AND (n.trashed = 1 OR n.revision <> p.revision) END LIMIT 1`;
  return (await sql.query(select, [site, since, site])).length > 0;
}
