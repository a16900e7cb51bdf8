import { insertRows, type Sql } from "../../core/index.ts";

/** Why a file and its node do not agree. */
export type ReportState =
  "edited" | "new" | "moved" | "unreadable" | "missing" | "unwritten" | "conflict-copy";

export interface FileReport {
  file: string;
  /** Null for a file that belongs to no node. */
  uuid: string | null;
  state: ReportState;
  /** Cause and remedy. */
  message: string;
}

/** What the latest runs left for a person to decide, in one archive folder. */
export class ReportTable {
  readonly #sql: Sql;
  readonly #folder: string;

  constructor(sql: Sql, folder: string) {
    this.#sql = sql;
    this.#folder = folder;
  }

  /** All of them by file, or those of some nodes. */
  list(uuids?: string[]): Promise<FileReport[]> {
    return this.#sql.query(
      `SELECT file, uuid, state, message FROM offprint_reports WHERE folder = ? ${uuids ? "AND uuid IN (?)" : ""} ORDER BY file`,
      uuids ? [this.#folder, uuids] : [this.#folder],
    );
  }

  async has(file: string): Promise<boolean> {
    const select = "SELECT file FROM offprint_reports WHERE folder = ? AND file = ?";
    return (await this.#sql.query(select, [this.#folder, file])).length > 0;
  }

  /** Makes `reports` the list for these nodes, or the whole list. Gives the ones that are news. */
  async replace(reports: FileReport[], uuids?: string[]): Promise<FileReport[]> {
    const before = new Map((await this.list(uuids)).map((report) => [report.file, report]));
    const now = new Map(reports.map((report) => [report.file, report]));
    const fresh = [...now.values()].filter(({ file, message }) => before.get(file)?.message !== message);
    // A look at a node's own file says nothing of its conflict copies.
    const ended = [...before.values()]
      .filter(({ file, state }) => !now.has(file) && !(uuids && state === "conflict-copy"))
      .map(({ file }) => file);
    if (fresh.length + ended.length === 0) return [];
    await this.#sql.transaction(async () => {
      await this.#sql.query("DELETE FROM offprint_reports WHERE folder = ? AND file IN (?)", [
        this.#folder,
        ended,
      ]);
      const rows = fresh.map((report) => ({ folder: this.#folder, ...report }));
      await insertRows(this.#sql, "offprint_reports", rows, "folder, file");
    });
    // A file that stays missing is no news, though the reason for holding its node changes.
    return fresh.filter(({ file, state }) => state !== "missing" || before.get(file)?.state !== state);
  }
}
