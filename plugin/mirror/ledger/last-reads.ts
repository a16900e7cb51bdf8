import { insertRows } from "../../core/index.ts";
import type { ParsedPage } from "../../format/index.ts";
import type { NodeContent } from "../content.ts";
import { LedgerTable } from "./table.ts";

/** What a file said when it was last read. The next save from the same editor is compared with this. */
interface LastRead {
  titles: ParsedPage["titles"];
  declaredAlias?: string | null;
  content: NodeContent;
  /** It came from an editor window that was already outdated, and that may save again. */
  outdated?: true;
}

/** One `LastRead` for each node and each `offprint.revision` that its file has had. Having none is stored as 0. */
export class LastReadTable extends LedgerTable {
  async get(uuid: string, fileRevision: number | null): Promise<LastRead | undefined> {
    const select = "SELECT detail FROM offprint_readings WHERE uuid = ? AND stamp = ?";
    const [row] = await this.sql.query<{ detail: string }>(select, [uuid, fileRevision ?? 0]);
    return row && JSON.parse(row.detail);
  }

  put(uuid: string, fileRevision: number | null, lastRead: LastRead): Promise<void> {
    const row = { uuid, stamp: fileRevision ?? 0, detail: JSON.stringify(lastRead) };
    return insertRows(this.sql, "offprint_readings", [row], "uuid, stamp");
  }

  /** Call it after writing these nodes' files. From then on, a revision number means the node's own revision. */
  async forgetFrom(nodes: { uuid: string; revision: number }[]): Promise<void> {
    if (nodes.length === 0) return;
    const select = "SELECT DISTINCT uuid FROM offprint_readings WHERE uuid IN (?)";
    const rows = await this.sql.query<{ uuid: string }>(select, [nodes.map(({ uuid }) => uuid)]);
    const read = new Set(rows.map(({ uuid }) => uuid));
    for (const { uuid, revision } of nodes.filter((node) => read.has(node.uuid)))
      await this.sql.query("DELETE FROM offprint_readings WHERE uuid = ? AND stamp >= ?", [uuid, revision]);
  }
}
