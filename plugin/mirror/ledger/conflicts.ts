import { isoTimestamp } from "../../core/index.ts";
import type { MergeSide } from "../../html/index.ts";
import type { NodeContent } from "../content.ts";
import { LedgerTable } from "./table.ts";

/** Two edits that could not both go live. */
export interface ConflictDetails {
  /** What both started from, what the CMS made of it, and what the file made of it. */
  versions: { base: NodeContent; cms: NodeContent; file: NodeContent };
  /** The parts that the two sides disagree on: `body`, `title`, `fields.price`… */
  overlaps: string[];
  /** The side whose version of those parts went live. */
  live: MergeSide;
  /** True if the other parts were merged; false if the live side went live whole. */
  merged: boolean;
  /** Set if the two sides are a connection's remote CMS, as `cms`, and this site, as `file`. It is the connection's name. */
  connection?: string;
}

export interface Conflict extends ConflictDetails {
  id: number;
  nodeId: number;
  uuid: string;
  file: string;
  created: string;
  resolved: string | null;
}

type Row = Pick<Conflict, "id" | "uuid" | "resolved"> & { detail: string };

function conflictFrom({ id, uuid, resolved, detail }: Row): Conflict {
  return { id, uuid, ...JSON.parse(detail), resolved };
}

/** A resolved conflict stays in the table, since it may hold the only copy of the losing side. */
export class ConflictTable extends LedgerTable {
  /** Needs a transaction. Gives the conflict's id. */
  async add({ uuid, ...detail }: Omit<Conflict, "id" | "created" | "resolved">): Promise<number> {
    const select = "SELECT MAX(id) AS id FROM offprint_conflicts";
    const id = ((await this.sql.query<{ id: number | null }>(select))[0]?.id ?? 0) + 1;
    const insert = "INSERT INTO offprint_conflicts (id, uuid, detail) VALUES (?, ?, ?)";
    await this.sql.query(insert, [id, uuid, JSON.stringify({ ...detail, created: isoTimestamp() })]);
    return id;
  }

  async get(id: number): Promise<Conflict | undefined> {
    if (!Number.isInteger(id) || Math.abs(id) >= 2 ** 31) return undefined;
    const [row] = await this.sql.query<Row>("SELECT * FROM offprint_conflicts WHERE id = ?", [id]);
    return row && conflictFrom(row);
  }

  /** The open conflicts, oldest first. */
  async open({ after = 0, limit = 100 } = {}): Promise<Conflict[]> {
    const select = "SELECT * FROM offprint_conflicts WHERE resolved IS NULL AND id > ? ORDER BY id LIMIT ?";
    return (await this.sql.query<Row>(select, [after, limit])).map(conflictFrom);
  }

  /** Maps each uuid to the id of that node's latest open conflict. */
  async openFor(uuids: string[]): Promise<Map<string, number>> {
    const select =
      "SELECT id, uuid FROM offprint_conflicts WHERE resolved IS NULL AND uuid IN (?) ORDER BY uuid, id";
    return new Map((await this.sql.query<Row>(select, [uuids])).map(({ uuid, id }) => [uuid, id]));
  }

  /** Needs a transaction. */
  async close(id: number): Promise<void> {
    await this.sql.query("UPDATE offprint_conflicts SET resolved = ? WHERE id = ?", [isoTimestamp(), id]);
  }
}
