import { type Sql, timestamp } from "../../core/index.ts";
import type { Side } from "../../html/index.ts";
import type { NodeContent } from "../content.ts";

/** Two edits that could not both go live. */
export interface ConflictDetails {
  /** What both started from, what the CMS made of it, and what the file made of it. */
  versions: { base: NodeContent; cms: NodeContent; file: NodeContent };
  /** The parts that the two sides disagree on: `body`, `title`, `fields.price`… */
  overlaps: string[];
  /** The side whose version of those parts went live. */
  live: Side;
  /** True if the other parts were merged; false if the live side went live whole. */
  merged: boolean;
}

export interface Conflict extends ConflictDetails {
  id: number;
  nodeId: number;
  uuid: string;
  file: string;
  created: string;
  resolved: string | null;
}

interface Row {
  id: number;
  uuid: string;
  resolved: string | null;
  detail: string;
}

function conflictFrom({ id, uuid, resolved, detail }: Row): Conflict {
  return { id, uuid, ...JSON.parse(detail), resolved };
}

/** A resolved conflict stays in the table, since it may hold the only copy of the losing side. */
export class ConflictTable {
  readonly #sql: Sql;

  constructor(sql: Sql) {
    this.#sql = sql;
  }

  /** Needs a transaction. Gives the conflict's id. */
  async add({ uuid, ...detail }: Omit<Conflict, "id" | "created" | "resolved">): Promise<number> {
    const [row] = await this.#sql.query<{ id: number | null }>(
      "SELECT MAX(id) AS id FROM offprint_conflicts",
    );
    const id = (row?.id ?? 0) + 1;
    const text = JSON.stringify({ ...detail, created: timestamp() });
    await this.#sql.query("INSERT INTO offprint_conflicts (id, uuid, detail) VALUES (?, ?, ?)", [
      id,
      uuid,
      text,
    ]);
    return id;
  }

  async get(id: number): Promise<Conflict | undefined> {
    if (!Number.isInteger(id) || Math.abs(id) >= 2 ** 31) return undefined;
    return (await this.#sql.query<Row>("SELECT * FROM offprint_conflicts WHERE id = ?", [id])).map(
      conflictFrom,
    )[0];
  }

  /** The open ones, oldest first. */
  async open({ after = 0, limit = 100 } = {}): Promise<Conflict[]> {
    const select = "SELECT * FROM offprint_conflicts WHERE resolved IS NULL AND id > ? ORDER BY id LIMIT ?";
    return (await this.#sql.query<Row>(select, [after, limit])).map(conflictFrom);
  }

  /** The id of the latest open one of each of these nodes, by uuid. */
  async openFor(uuids: string[]): Promise<Map<string, number>> {
    const select =
      "SELECT id, uuid FROM offprint_conflicts WHERE resolved IS NULL AND uuid IN (?) ORDER BY uuid, id";
    return new Map((await this.#sql.query<Row>(select, [uuids])).map(({ uuid, id }) => [uuid, id]));
  }

  /** Needs a transaction. */
  async close(id: number): Promise<void> {
    await this.#sql.query("UPDATE offprint_conflicts SET resolved = ? WHERE id = ?", [timestamp(), id]);
  }
}
