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
