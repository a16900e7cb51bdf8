import { type Status, selectTuples } from "../../../plugin/core/index.ts";
import type { Head, Node } from "../../../plugin/index.ts";
import type { Database } from "../database.ts";
import type { NodeRow } from "../entities/index.ts";
import { HEAD_COLUMNS, type HeadRow, headFromRow, nodeFromRow } from "./node-row.ts";
import { readCounter } from "./node-writer.ts";

const AFTER = "WHERE id > ? ORDER BY id LIMIT ?";

async function* inBatches<Row extends { id: number }>(
  size: number,
  read: (after: number, size: number) => Promise<Row[]>,
): AsyncGenerator<Row[]> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const rows: Row[] = await read(after, size);
    if (rows.length > 0) yield rows;
    after = rows.length === size ? rows.at(-1)?.id : undefined;
  }
}

/** 1 if `created` only stands in for a date that an imported page did not have. */
export const GUESSED_DATE = `CASE WHEN fields LIKE '%"guessedDate":"' || created || '"%' THEN 1 ELSE 0 END AS guessed`;

/** What a list shows of these nodes, in any order. `opening` is the first `length` characters of the HTML. */
export function selectTeaserRows(db: Database, ids: number[], length: number) {
  type Column =
    "id" | "alias" | "title" | "created" | "modified" | "author" | "language" | "description" | "fields";
  const select = `SELECT id, alias, title, created, modified, author, language, description, fields,
    ${GUESSED_DATE}, substr(html, 1, ${length}) AS opening FROM nodes WHERE id IN (?)`;
  return db.query<Pick<NodeRow, Column> & { opening: string; guessed: number }>(select, [ids]);
}

/**
 * Reads nodes by id, uuid or path, for every save, view, export and sync. Each call is a fixed number of queries,
 * however many nodes it names.
 */
export class NodeReader {
  protected readonly db: Database;

  constructor(db: Database) {
    this.db = db;
  }

  /** Nodes in the trash are found too, here and in `byIds` and `byUuids`. */
  async get(id: number): Promise<Node | undefined> {
    return (await this.byIds([id]))[0];
  }

  byIds(ids: number[]): Promise<Node[]> {
    // PostgreSQL would refuse the whole query over one number that is not a 32-bit integer.
    const possible = ids.filter((id) => Number.isInteger(id) && Math.abs(id) < 2 ** 31);
    return this.#where("id IN (?)", possible);
  }

  async headsByIds(ids: number[]): Promise<Head[]> {
    if (ids.length === 0) return [];
    const rows = await this.db.query<HeadRow>(`SELECT ${HEAD_COLUMNS} FROM nodes WHERE id IN (?)`, [ids]);
    return rows.map(headFromRow);
  }

  byUuids(uuids: string[]): Promise<Node[]> {
    return this.#where("uuid IN (?)", uuids);
  }

  /** The id of the node outside the trash that has each of these aliases. */
  async aliasOwners(aliases: string[]): Promise<Map<string, number>> {
    const select = "SELECT id, alias FROM nodes WHERE trashed = 0 AND alias IN (?)";
    const rows = await this.db.query<{ id: number; alias: string }>(select, [aliases]);
    return new Map(rows.map(({ id, alias }) => [alias, id]));
  }

  /** The node outside the trash that each site path leads to: by alias, `node/<id>`, or else former alias. */
  async locate(paths: string[]): Promise<Map<string, Head>> {
    const found = new Map<string, Head>();
    const addMatches = async (select: string, keys: (string | number)[]): Promise<void> => {
      if (keys.length === 0) return;
      for (const row of await this.db.query<HeadRow & { path: string }>(select, [keys]))
        found.set(row.path, headFromRow(row));
    };
    const storable = paths.filter((path) => !path.includes("\0"));
    await addMatches(
      `SELECT alias AS path, ${HEAD_COLUMNS} FROM nodes WHERE trashed = 0 AND alias IN (?)`,
      storable,
    );
    const ids = paths
      .filter((path) => /^node\/[1-9]\d{0,8}$|^node\/1\d{9}$/.test(path))
      .map((path) => Number(path.slice(5)));
    // `+ 0` keeps SQLite off the indexes that start with `trashed`.
    const byId = `SELECT 'node/' || id AS path, ${HEAD_COLUMNS} FROM nodes WHERE trashed + 0 = 0 AND id IN (?)`;
    await addMatches(byId, ids);
    // Of several nodes that once had a path, the newest takes it. That order survives a restore.
    await addMatches(
      `SELECT f.alias AS path, ${HEAD_COLUMNS.replace("alias", "n.alias")} FROM former_aliases f CROSS JOIN nodes n
       WHERE f.alias IN (?) AND n.id = f.node_id AND trashed + 0 = 0 ORDER BY id`,
      storable.filter((path) => !found.has(path)),
    );
    return found;
  }

  /** Every node, those in the trash too, by id. */
  heads(): AsyncGenerator<Head[]> {
    type Tuple = [number, string, string | null, string, Status, number, string | null, number];
    return inBatches(5000, async (after, size) => {
      const rows = await selectTuples<Tuple>(this.db, HEAD_COLUMNS, `nodes ${AFTER}`, [after, size]);
      return rows.map(([id, uuid, alias, type, status, revision, managed_by, trashed]) =>
        headFromRow({ id, uuid, alias, type, status, revision, managed_by, trashed }),
      );
    });
  }

  /** Every node outside the trash, by id. */
  async *all(): AsyncGenerator<Node[]> {
    const select = `SELECT * FROM nodes ${AFTER}`;
    for await (const rows of inBatches(250, (after, size) => this.db.query<NodeRow>(select, [after, size])))
      yield rows.filter((row) => !row.trashed).map(nodeFromRow);
  }

  /** The highest id that any node has had. */
  highestId(): Promise<number> {
    return readCounter(this.db, "node");
  }

  /** Rises whenever any process changes a node. A row's `changed` column holds its value at that time. */
  lastChange(): Promise<number> {
    return readCounter(this.db, "change");
  }

  async #where(condition: string, keys: (string | number)[]): Promise<Node[]> {
    if (keys.length === 0) return [];
    const select = `SELECT * FROM nodes WHERE ${condition} ORDER BY id`;
    return (await this.db.query<NodeRow>(select, [keys])).map(nodeFromRow);
  }
}
