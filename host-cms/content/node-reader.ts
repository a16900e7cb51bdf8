import { type Status, selectTuples } from "../../plugin/core/index.ts";
import type { Head, Node, Origin, Sql } from "../../plugin/index.ts";
import { HEAD_COLUMNS, type HeadRow, headFrom, type NodeRow, nodeFrom } from "./node-row.ts";
import { readCounter } from "./node-writer.ts";

/** A node as it was at one save. */
export interface Revision extends Node {
  origin: Origin;
  /** The user who saved it, if it came through a login. */
  editor: string | null;
  saved: string;
}

type RevisionRow = Pick<Revision, "origin" | "editor" | "saved"> & { snapshot: string | null };

const AFTER = "WHERE id > ? ORDER BY id LIMIT ?";

async function* inPages<Row extends { id: number }>(
  size: number,
  fetch: (after: number, size: number) => Promise<Row[]>,
): AsyncGenerator<Row[]> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const rows: Row[] = await fetch(after, size);
    if (rows.length > 0) yield rows;
    after = rows.length === size ? rows.at(-1)?.id : undefined;
  }
}

/** Finds nodes by their identity. Each call is a fixed number of queries, however many nodes it names. */
export class NodeReader {
  protected readonly sql: Sql;

  constructor(sql: Sql) {
    this.sql = sql;
  }

  /** Nodes in the trash are found too, here and in `byIds` and `byUuids`. */
  async get(id: number): Promise<Node | undefined> {
    return (await this.byIds([id]))[0];
  }

  byIds(ids: number[]): Promise<Node[]> {
    return this.#where(
      "id IN (?)",
      ids.filter((id) => Number.isInteger(id) && Math.abs(id) < 2 ** 31),
    );
  }

  async headsByIds(ids: number[]): Promise<Head[]> {
    if (ids.length === 0) return [];
    const rows = await this.sql.query<HeadRow>(`SELECT ${HEAD_COLUMNS} FROM nodes WHERE id IN (?)`, [ids]);
    return rows.map(headFrom);
  }

  byUuids(uuids: string[]): Promise<Node[]> {
    return this.#where("uuid IN (?)", uuids);
  }

  /** The node outside the trash that each site path leads to: by alias, `node/<id>`, or else former alias. */
  async locate(paths: string[]): Promise<Map<string, Head>> {
    const found = new Map<string, Head>();
    const look = async (select: string, keys: (string | number)[]): Promise<void> => {
      if (keys.length === 0) return;
      for (const row of await this.sql.query<HeadRow & { path: string }>(select, [keys]))
        found.set(row.path, headFrom(row));
    };
    const live = `${HEAD_COLUMNS} FROM nodes WHERE trashed = 0`;
    const storable = paths.filter((path) => !path.includes("\0"));
    await look(`SELECT alias AS path, ${live} AND alias IN (?)`, storable);
    const ids = paths
      .filter((path) => /^node\/[1-9]\d{0,8}$|^node\/1\d{9}$/.test(path))
      .map((path) => Number(path.slice(5)));
    await look(
      `SELECT 'node/' || id AS path, ${HEAD_COLUMNS} FROM nodes WHERE trashed + 0 = 0 AND id IN (?)`,
      ids,
    );
    // Of several nodes that once had a path, the newest takes it. That order survives a restore.
    await look(
      `SELECT f.alias AS path, ${HEAD_COLUMNS.replace("alias", "n.alias")} FROM former_aliases f CROSS JOIN nodes n
       WHERE f.alias IN (?) AND n.id = f.node_id AND trashed + 0 = 0 ORDER BY id`,
      storable.filter((path) => !found.has(path)),
    );
    return found;
  }

  /** Every node, those in the trash too, by id. */
  async *heads(): AsyncGenerator<Head[]> {
    type Tuple = [number, string, string | null, string, Status, number, string | null, number];
    yield* inPages(5000, async (after, size) => {
      const rows = await selectTuples<Tuple>(this.sql, HEAD_COLUMNS, `nodes ${AFTER}`, [after, size]);
      return rows.map(([id, uuid, alias, type, status, revision, managed_by, trashed]) =>
        headFrom({ id, uuid, alias, type, status, revision, managed_by, trashed }),
      );
    });
  }

  /** Every node outside the trash, by id. */
  async *all(): AsyncGenerator<Node[]> {
    for await (const rows of inPages(250, (after, size) =>
      this.sql.query<NodeRow>(`SELECT * FROM nodes ${AFTER}`, [after, size]),
    ))
      yield rows.filter((row) => !row.trashed).map(nodeFrom);
  }

  /** Newest first, starting below revision `before`. */
  async revisions(node: Node, { before = node.revision + 1, limit = 100 } = {}): Promise<Revision[]> {
    const rows = await this.sql.query<RevisionRow>(
      "SELECT * FROM revisions WHERE node_id = ? AND revision < ? ORDER BY revision DESC LIMIT ?",
      [node.id, Math.min(before, node.revision + 1), limit],
    );
    return rows.map(({ origin, editor, saved, snapshot }) => ({
      ...(snapshot === null ? node : (JSON.parse(snapshot) as Node)),
      origin,
      editor,
      saved,
    }));
  }

  async revision(node: Node, revision: number): Promise<Revision | undefined> {
    const [found] = await this.revisions(node, { before: revision + 1, limit: 1 });
    return found?.revision === revision ? found : undefined;
  }

  /** The highest id that any node has had. */
  highestId(): Promise<number> {
    return readCounter(this.sql, "node");
  }

  /** Rises whenever any process changes a node. A row's `changed` column holds its value at that time. */
  lastChange(): Promise<number> {
    return readCounter(this.sql, "change");
  }

  async #where(condition: string, keys: (string | number)[]): Promise<Node[]> {
    if (keys.length === 0) return [];
    return (await this.sql.query<NodeRow>(`SELECT * FROM nodes WHERE ${condition} ORDER BY id`, [keys])).map(
      nodeFrom,
    );
  }
}
