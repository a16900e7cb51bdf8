import { insertRows } from "../../core/index.ts";
import { LedgerTable } from "./table.ts";

/** Why a file and its node do not agree. */
export type ReportState =
  "edited" | "new" | "moved" | "unreadable" | "missing" | "unwritten" | "conflict-copy" | "damaged";

/** A problem with one file. It stays on record until a run no longer finds it. */
export interface FileReport {
  file: string;
  /** Null for a file that belongs to no node. */
  uuid: string | null;
  state: ReportState;
  /** Cause and remedy. */
  message: string;
}

/** What the latest runs left for a person to decide, in one archive folder. */
export class ReportTable extends LedgerTable {
  /** All reports, or those of some nodes, sorted by file. */
  list(uuids?: string[]): Promise<FileReport[]> {
    return this.sql.query(
      `SELECT file, uuid, state, message FROM offprint_reports WHERE folder = ? ${uuids ? "AND uuid IN (?)" : ""} ORDER BY file`,
      uuids ? [this.folder, uuids] : [this.folder],
    );
  }

  async count(state: ReportState): Promise<number> {
    const select = "SELECT COUNT(*) AS count FROM offprint_reports WHERE folder = ? AND state = ?";
    return Number((await this.sql.query<{ count: number }>(select, [this.folder, state]))[0]?.count);
  }

  async has(file: string): Promise<boolean> {
    const select = "SELECT file FROM offprint_reports WHERE folder = ? AND file = ?";
    return (await this.sql.query(select, [this.folder, file])).length > 0;
  }

  /** Replaces the reports of these nodes, or all reports. Returns those that are new or changed. */
  async replace(reports: FileReport[], uuids?: string[]): Promise<FileReport[]> {
    const before = new Map((await this.list(uuids)).map((report) => [report.file, report]));
    const now = new Map(reports.map((report) => [report.file, report]));
    const fresh = [...now.values()].filter(({ file, message }) => before.get(file)?.message !== message);
    // Only a full scan finds conflict copies, so only a full scan ends their reports.
    const ended = [...before.values()]
      .filter(({ file, state }) => !now.has(file) && !(uuids && state === "conflict-copy"))
      .map(({ file }) => file);
    if (fresh.length + ended.length === 0) return [];
    await this.sql.transaction(async () => {
      const statement = "DELETE FROM offprint_reports WHERE folder = ? AND file IN (?)";
      await this.sql.query(statement, [this.folder, ended]);
      const rows = fresh.map((report) => ({ folder: this.folder, ...report }));
      await insertRows(this.sql, "offprint_reports", rows, "folder, file");
    });
    // A file that is still missing is not new, even if the reason for keeping its node has changed.
    return fresh.filter(({ file, state }) => state !== "missing" || before.get(file)?.state !== state);
  }
}
