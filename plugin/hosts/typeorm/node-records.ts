import { type Head, insertRows, type Node, type Sql } from "../../core/index.ts";
import type { ColumnHashes, DeletedRowCopy } from "./entity-table.ts";

/** The node of one row, and the row's state when the two were last synced. Stored as JSON. */
export interface RowNodeRecord {
  node: Node;
  table: string;
  key: string;
  /** The hashes of the row's columns. Null once the row is deleted. */
  marks: ColumnHashes | null;
  /** The row was removed outside TypeORM. The mirror treats the node as absent, not deleted, so its file stays. */
  vanished?: boolean;
  copy?: DeletedRowCopy;
  /** The alias that the row asks for, while another has it. */
  wanted?: string;
  /** The node was trashed because its file was deleted. Its alias stays reserved, in case the file is put back. */
  holdsAlias?: boolean;
}

export interface RowNodeChange {
  before: Node | undefined;
  record: RowNodeRecord;
}

const TABLES = [
  `CREATE TABLE IF NOT EXISTS offprint_nodes (
    uuid text PRIMARY KEY, id integer NOT NULL UNIQUE, entity text NOT NULL, row_key text NOT NULL,
    live integer NOT NULL, alias text, head text, marks text, record text NOT NULL)`,
  "CREATE INDEX IF NOT EXISTS offprint_nodes_row ON offprint_nodes (entity, row_key)",
  "CREATE INDEX IF NOT EXISTS offprint_nodes_alias ON offprint_nodes (alias)",
  `CREATE TABLE IF NOT EXISTS offprint_revisions (
    uuid text NOT NULL, revision integer NOT NULL, node text NOT NULL, PRIMARY KEY (uuid, revision))`,
  "CREATE TABLE IF NOT EXISTS offprint_redirects (uuid text NOT NULL, path text NOT NULL, PRIMARY KEY (uuid, path))",
  "CREATE INDEX IF NOT EXISTS offprint_redirects_path ON offprint_redirects (path)",
];
const PAGE = 5000;

function rowOf(record: RowNodeRecord) {
  const { id, uuid, alias, type, status, revision, managedBy, trashed } = record.node;
  const head: Head = { id, uuid, alias, type, status, revision, managedBy, trashed };
  return {
    ...{ uuid, id, alias, entity: record.table, row_key: record.key, live: Number(!trashed) },
    head: record.vanished ? null : JSON.stringify(head),
    marks: record.marks && JSON.stringify(record.marks),
    record: JSON.stringify(record),
  };
}

/** Offprint's own tables in the application's database. They hold what an entity lacks: UUIDs, revisions, trash. */
export class RowNodeRecordStore {
  readonly #sql: Sql;

  constructor(sql: Sql) {
    this.#sql = sql;
  }

  create(): Promise<void> {
    return this.#sql.transaction(async () => {
      for (const statement of TABLES) await this.#sql.query(statement);
    });
  }

  byUuids(uuids: string[]): Promise<RowNodeRecord[]> {
    return this.#where("uuid IN (?)", [uuids]);
  }

  async byKeys(table: string, keys: string[]): Promise<Map<string, RowNodeRecord>> {
    const records = await this.#where("entity = ? AND row_key IN (?)", [table, keys]);
    return new Map(records.map((record) => [record.key, record]));
  }

  /** The nodes outside the trash that have these aliases. */
  aliasOwners(aliases: string[]): Promise<RowNodeRecord[]> {
    return this.#where("live = 1 AND alias IN (?)", [aliases]);
  }

  /** The nodes in the trash that hold on to these aliases. */
  async trashedAliasOwners(aliases: string[]): Promise<RowNodeRecord[]> {
    if (aliases.length === 0) return [];
    return (await this.#where("live = 0 AND alias IN (?)", [aliases])).filter(({ holdsAlias }) => holdsAlias);
  }

  /** The column hashes, as JSON, of each row that existed at the last sync. */
  async columnHashes(table: string, keys?: string[]): Promise<Map<string, string>> {
    const rows = await this.#sql.query<{ row_key: string; marks: string }>(
      `SELECT row_key, marks FROM offprint_nodes WHERE entity = ? AND marks IS NOT NULL ${keys ? "AND row_key IN (?)" : ""}`,
      keys ? [table, keys] : [table],
    );
    return new Map(rows.map(({ row_key, marks }) => [row_key, marks]));
  }

  async *heads(): AsyncGenerator<Head[]> {
    for (let after = 0; ; ) {
      const rows = await this.#sql.query<{ head: string }>(
        "SELECT head FROM offprint_nodes WHERE id > ? AND head IS NOT NULL ORDER BY id LIMIT ?",
        [after, PAGE],
      );
      const heads = rows.map(({ head }): Head => JSON.parse(head));
      const last = heads.at(-1);
      if (!last) return;
      yield heads;
      after = last.id;
    }
  }

  async locate(paths: string[]): Promise<Map<string, Head>> {
    if (paths.length === 0) return new Map();
    const ids = paths.flatMap((path) => /^node\/([1-9]\d{0,8}|1\d{9})$/.exec(path)?.[1] ?? []).map(Number);
    // A later row wins: an alias beats a redirect, and the newest node that once had a path takes it.
    const rows = await this.#sql.query<{ path: string; head: string }>(
      `SELECT path, head, id, 1 AS turn FROM offprint_redirects JOIN offprint_nodes USING (uuid)
         WHERE live = 1 AND path IN (?)
       UNION ALL SELECT 'node/' || id, head, id, 2 FROM offprint_nodes WHERE live = 1 AND id IN (?)
       UNION ALL SELECT alias, head, id, 3 FROM offprint_nodes WHERE live = 1 AND alias IN (?)
       ORDER BY turn, id`,
      [paths, ids, paths],
    );
    return new Map(rows.map(({ path, head }) => [path, JSON.parse(head)]));
  }

  async revision(uuid: string, revision: number): Promise<Node | undefined> {
    const [current] = await this.byUuids([uuid]);
    if (!current || revision > current.node.revision) return undefined;
    if (revision === current.node.revision) return current.node;
    const select = "SELECT node FROM offprint_revisions WHERE uuid = ? AND revision = ?";
    const [row] = await this.#sql.query<{ node: string }>(select, [uuid, revision]);
    return row && JSON.parse(row.node);
  }

  async highestId(): Promise<number> {
    const [row] = await this.#sql.query<{ id: number | null }>("SELECT MAX(id) AS id FROM offprint_nodes");
    return row?.id ?? 0;
  }

  async hasId(id: number): Promise<boolean> {
    return (await this.#sql.query("SELECT id FROM offprint_nodes WHERE id = ?", [id])).length > 0;
  }

  /** Needs a transaction. The previous version of a changed node is kept as a revision. */
  async put(changes: RowNodeChange[]): Promise<void> {
    const sql = this.#sql;
    const rows = changes.map(({ record }) => rowOf(record));
    await insertRows(sql, "offprint_nodes", rows, "uuid");
    const revisions = changes.flatMap(({ before, record }) =>
      before && before.revision !== record.node.revision
        ? { uuid: before.uuid, revision: before.revision, node: JSON.stringify(before) }
        : [],
    );
    await insertRows(sql, "offprint_revisions", revisions);
    const redirected = changes.flatMap(({ before, record: { node } }) =>
      (before?.formerAliases ?? []).join("\n") === node.formerAliases.join("\n") ? [] : node,
    );
    if (redirected.length === 0) return;
    await sql.query("DELETE FROM offprint_redirects WHERE uuid IN (?)", [redirected.map(({ uuid }) => uuid)]);
    const redirects = redirected.flatMap(({ uuid, formerAliases }) =>
      formerAliases.map((path) => ({ uuid, path })),
    );
    await insertRows(sql, "offprint_redirects", redirects);
  }

  async #where(condition: string, parameters: (string | string[])[]): Promise<RowNodeRecord[]> {
    const select = `SELECT record FROM offprint_nodes WHERE ${condition} ORDER BY id`;
    const rows = await this.#sql.query<{ record: string }>(select, parameters);
    return rows.map(({ record }) => JSON.parse(record));
  }
}
