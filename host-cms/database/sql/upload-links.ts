/** Which nodes use an upload. Every request for an upload asks this, and so does every save that links to one. */
import { insertRows } from "../../../plugin/core/index.ts";
import { caseFoldedPath } from "../../../plugin/format/index.ts";
import type { Sql } from "../../../plugin/index.ts";
import type { UploadLinkRow } from "../entities/index.ts";

/** `CROSS JOIN`, `+ 0` and `|| ''` make SQLite start from the links, and not from an index of all nodes. */
const LINKS = "upload_links l CROSS JOIN nodes n WHERE n.id = l.node_id";
const IS_PUBLIC = "l.shown = 1 AND n.trashed + 0 = 0 AND n.status || '' = 'published'";

/** The values of a link's `host` that mean this site: its own host names, and none at all. */
export const ownLinkHosts = (hosts: string[]): string[] => ["", ...hosts];

/** Inserts or updates the rows. Needs a transaction. */
export function writeUploadLinks(sql: Sql, rows: UploadLinkRow[]): Promise<void> {
  return insertRows(sql, "upload_links", rows, "path, host, node_id");
}

/** "public" if a published node shows the upload, "private" if it is or was used only otherwise, or else undefined. */
export async function uploadVisibility(
  sql: Sql,
  path: string,
  hosts: string[],
): Promise<"public" | "private" | undefined> {
  const select = `SELECT 1 FROM ${LINKS} AND l.path = ? AND l.host IN (?)`;
  const values = [caseFoldedPath(path), ownLinkHosts(hosts)];
  if ((await sql.query(`${select} AND ${IS_PUBLIC} LIMIT 1`, values)).length > 0) return "public";
  return (await sql.query(`${select} LIMIT 1`, values)).length > 0 ? "private" : undefined;
}

/** The uploads that these nodes, or any, use without showing them to visitors, or have stopped using. */
export async function privatelyUsedUploads(sql: Sql, hosts: string[], ids?: number[]): Promise<string[]> {
  const rows = await sql.query<{ path: string }>(
    `SELECT DISTINCT l.path FROM ${LINKS} AND l.host || '' IN (?) AND NOT (${IS_PUBLIC})
     ${ids ? "AND l.node_id IN (?)" : ""}`,
    [ownLinkHosts(hosts), ...(ids ? [ids] : [])],
  );
  return rows.map(({ path }) => path);
}

/** A node that uses an upload. With `shown` at 0, it did so in an earlier revision, or does where nobody sees it. */
export interface UploadUserRow {
  path: string;
  id: number;
  shown: number;
}

/** Of these case-folded paths, or of all. */
export function uploadUserRows(sql: Sql, hosts: string[], paths?: string[]): Promise<UploadUserRow[]> {
  return sql.query<UploadUserRow>(
    `SELECT path, node_id AS id, shown FROM upload_links WHERE host || '' IN (?) ${paths ? "AND path IN (?)" : ""}`,
    [ownLinkHosts(hosts), ...(paths ? [paths] : [])],
  );
}

/** Tells builds, on any server, that an upload has gone or come back while no page changed. Needs a transaction. */
export async function countUploadChange(sql: Sql): Promise<void> {
  await sql.query(
    `INSERT INTO counters (name, value) VALUES ('uploads-changed', 1)
     ON CONFLICT (name) DO UPDATE SET value = counters.value + 1`,
  );
}
