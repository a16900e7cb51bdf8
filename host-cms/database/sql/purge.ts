/** What deleting nodes for good needs: who else uses their paths and uploads, and removing every row and free page. */
import type { DataSource } from "typeorm";
import { selectTuples } from "../../../plugin/core/index.ts";
import type { Sql } from "../../../plugin/index.ts";
import type { Term } from "./terms.ts";

/** Every alias that a node has or had, also in the trash, with that node's id. */
export async function allAliases(sql: Sql): Promise<[id: number, alias: string][]> {
  return [
    ...(await selectTuples<[number, string]>(sql, "id, alias", "nodes WHERE alias IS NOT NULL", [])),
    ...(await selectTuples<[number, string]>(sql, "node_id, alias", "former_aliases", [])),
  ];
}

/** The uploads that these nodes use or once used. */
export async function uploadsUsedBy(sql: Sql, ids: number[], hosts: string[]): Promise<string[]> {
  const select = "SELECT DISTINCT path FROM upload_links WHERE node_id IN (?) AND host IN (?)";
  return (await sql.query<{ path: string }>(select, [ids, hosts])).map(({ path }) => path);
}

/** Which nodes use or once used these uploads, by any host name. */
export function usersOfUploads(sql: Sql, paths: string[]) {
  const select = "SELECT path, node_id FROM upload_links WHERE path IN (?)";
  return sql.query<{ path: string; node_id: number }>(select, [paths]);
}

/** The nodes that have, in any revision, what may be a token for another node. */
export function bodiesWithTokens(sql: Sql) {
  return sql.query<{ id: number; text: string }>(
    `SELECT id, body AS text FROM nodes WHERE body LIKE '%node:%'
     UNION ALL SELECT node_id, snapshot FROM revisions WHERE snapshot LIKE '%node:%'`,
  );
}

/** Deletes nodes with all that depends on them. Returns the terms that no node has now. Needs a transaction. */
export async function deleteNodeRows(sql: Sql, ids: number[]): Promise<Term[]> {
  await sql.query("DELETE FROM search WHERE rowid IN (?)", [ids]);
  await sql.query("DELETE FROM nodes WHERE id IN (?)", [ids]);
  const unused = "NOT EXISTS (SELECT 1 FROM node_terms WHERE term_id = terms.id)";
  const terms = await sql.query<Term>(
    `SELECT v.name AS vocabulary, terms.name FROM terms JOIN vocabularies v ON v.id = vocabulary_id WHERE ${unused}`,
  );
  await sql.query(`DELETE FROM terms WHERE ${unused}`);
  await sql.query("DELETE FROM vocabularies WHERE id NOT IN (SELECT vocabulary_id FROM terms)");
  return terms;
}

const LOCK_WAIT_MS = 120_000;

/**
 * SQLite keeps deleted text in the full-text index, in free pages and in the write-ahead log, until each is written
 * anew. `source` must be a connection of its own. Returns false if a reader has kept the log from being emptied.
 */
export async function rewriteSqliteFile(source: DataSource): Promise<boolean> {
  await source.query(`PRAGMA busy_timeout = ${LOCK_WAIT_MS}`);
  await source.query("INSERT INTO search (search) VALUES ('optimize')");
  await source.query("VACUUM");
  await source.query(`PRAGMA busy_timeout = ${LOCK_WAIT_MS / 6}`);
  const [result] = await source.query<{ busy: number }[]>("PRAGMA wal_checkpoint(TRUNCATE)");
  return result?.busy === 0;
}
