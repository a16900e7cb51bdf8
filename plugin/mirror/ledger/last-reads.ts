import { insertRows, type Sql } from "../../core/index.ts";
import type { Page } from "../../format/index.ts";
import type { NodeContent } from "../content.ts";

/** What a file said when it was last read. The next save from the same editor is compared with this. */
export interface LastRead {
  titles: Page["titles"];
  declaredAlias?: string | null;
  content: NodeContent;
  /** It came from an editor that was already behind, and that may save again. */
  outdated?: true;
}

/** The last reading of each node's file for each `offprint.revision` that it has carried. */
export class LastReadTable {
  readonly #sql: Sql;

  constructor(sql: Sql) {
    this.#sql = sql;
  }

  async get(uuid: string, stamp: number): Promise<LastRead | undefined> {
    const select = "SELECT detail FROM offprint_readings WHERE uuid = ? AND stamp = ?";
    const [row] = await this.#sql.query<{ detail: string }>(select, [uuid, stamp]);
    return row && JSON.parse(row.detail);
  }

  put(lastReads: { uuid: string; stamp: number; reading: LastRead }[]): Promise<void> {
    const rows = lastReads.map(({ uuid, stamp, reading }) => ({
      uuid,
      stamp,
      detail: JSON.stringify(reading),
    }));
    return insertRows(this.#sql, "offprint_readings", rows, "uuid, stamp");
  }

  /** Once a file is written from a revision, that number means the node's own revision and no other. */
  async forgetFrom(nodes: { uuid: string; revision: number }[]): Promise<void> {
    if (nodes.length === 0) return;
    const select = "SELECT DISTINCT uuid FROM offprint_readings WHERE uuid IN (?)";
    const rows = await this.#sql.query<{ uuid: string }>(select, [nodes.map(({ uuid }) => uuid)]);
    const read = new Set(rows.map(({ uuid }) => uuid));
    for (const { uuid, revision } of nodes.filter((node) => read.has(node.uuid)))
      await this.#sql.query("DELETE FROM offprint_readings WHERE uuid = ? AND stamp >= ?", [uuid, revision]);
  }
}
