import type { Sql } from "../../../plugin/index.ts";
import { readCounter } from "../../content/index.ts";
import { PUBLIC } from "./index-catalogue.ts";
import { INDEX_COLUMNS, type IndexRow, SiteIndex } from "./site-index.ts";

const BATCH = 2000;

/** Fills an index from the database, and then follows the saves of every process. */
export class IndexReader {
  readonly index: SiteIndex;
  readonly #sql: Sql;
  #seen = 0;

  constructor(sql: Sql, pageSize: number) {
    this.index = new SiteIndex(pageSize);
    this.#sql = sql;
  }

  /** The change counter as of the last reading. */
  get version(): number {
    return this.#seen;
  }

  async readAll(): Promise<void> {
    // Read first, so that a save made meanwhile is read again rather than missed.
    this.#seen = await readCounter(this.#sql, "change");
    const select = `SELECT ${INDEX_COLUMNS} FROM nodes
      WHERE id > ? AND trashed + 0 = 0 AND status = 'published' ORDER BY id LIMIT ${BATCH}`;
    for (let after: number | undefined = 0; after !== undefined; ) {
      const rows: IndexRow[] = await this.#sql.query(select, [after]);
      for (const row of rows) this.index.put(row);
      after = rows.length === BATCH ? rows.at(-1)?.id : undefined;
    }
  }

  /** Gives the ids of the nodes that changed, or undefined where it is better to start again. */
  async readChanges(): Promise<number[] | undefined> {
    const [sql, index, since] = [this.#sql, this.index, this.#seen];
    this.#seen = await readCounter(sql, "change");
    if (this.#seen <= since) return this.#seen === since ? [] : undefined;
    const rows = await sql.query<IndexRow & { trashed: number; status: string }>(
      `SELECT ${INDEX_COLUMNS}, trashed, status FROM nodes WHERE changed > ? AND changed <= ? LIMIT ${BATCH}`,
      [since, this.#seen],
    );
    if (rows.length === BATCH) return undefined;
    const ids: number[] = [];
    for (const row of rows) {
      const isPublic = row.trashed === 0 && row.status === "published";
      if (isPublic || index.items.has(row.id)) ids.push(row.id);
      if (isPublic) index.put(row);
      else index.remove(row.id);
    }
    // A change that no row accounts for was overtaken by another, or removed its row for good.
    if (new Set(rows.map(({ changed }) => changed)).size === this.#seen - since) return ids;
    const [count] = await sql.query<{ total: number }>(`SELECT COUNT(*) AS total FROM nodes WHERE ${PUBLIC}`);
    // A save since then could make up for one that was removed.
    const isQuiet = (await readCounter(sql, "change")) === this.#seen;
    if (isQuiet && Number(count?.total) === index.items.size) return ids;
    const present = new Set(
      (await sql.query<{ id: number }>(`SELECT id FROM nodes WHERE ${PUBLIC}`)).map(({ id }) => id),
    );
    const gone = [...index.items.keys()].filter((id) => !present.has(id));
    for (const id of gone) index.remove(id);
    return [...ids, ...gone];
  }
}
