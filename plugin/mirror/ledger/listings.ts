import { type Node, type SqlValue, selectTuples } from "../../core/index.ts";
import { LedgerTable } from "./table.ts";

/** What the archive's table of contents shows of a node. It is stored as JSON with the node's entry. */
export type Listing = [title: string, created: string, isDraft: 0 | 1, terms: Node["terms"]];

export function listingOf({ title, created, status, terms }: Node): string {
  return JSON.stringify([title, created, status === "draft" ? 1 : 0, terms] satisfies Listing);
}

const ROWS_PER_QUERY = 5000;

/** Reads a few columns of all entries, for work that covers the whole archive. */
export class EntryColumns extends LedgerTable {
  /** `version` changes whenever a file is written or read, moved or forgotten. */
  async overview(): Promise<{ count: number; version: string }> {
    const [row] = await this.sql.query<Record<string, SqlValue>>(
      `SELECT COUNT(*) AS count, SUM(revision) AS revisions, SUM(LENGTH(listing) + LENGTH(file)) AS size,
         (SELECT moves FROM offprint_folders WHERE folder = ?) AS moves FROM offprint_files WHERE folder = ?`,
      [this.folder, this.folder],
    );
    return { count: Number(row?.count), version: JSON.stringify(row) };
  }

  /** It takes no longer with more entries than that. */
  async hasMoreThan(count: number): Promise<boolean> {
    const select = "SELECT 1 FROM offprint_files WHERE folder = ? LIMIT 1 OFFSET ?";
    return (await this.sql.query(select, [this.folder, count])).length > 0;
  }

  /** In batches. A value is empty in an entry that an earlier release wrote. */
  async *all(column: "listing" | "checksum"): AsyncGenerator<[uuid: string, file: string, value: string][]> {
    for (let after: string | undefined = ""; after !== undefined; ) {
      const rest = "offprint_files WHERE folder = ? AND uuid > ? ORDER BY uuid LIMIT ?";
      const values = [this.folder, after, ROWS_PER_QUERY];
      const rows: [string, string, string][] = await selectTuples(
        this.sql,
        `uuid, file, ${column}`,
        rest,
        values,
      );
      yield rows;
      after = rows[ROWS_PER_QUERY - 1]?.[0];
    }
  }

  /** Some uuids of entries that an earlier release wrote. */
  async withoutListing(limit: number): Promise<string[]> {
    const select = "SELECT uuid FROM offprint_files WHERE folder = ? AND listing = '' LIMIT ?";
    return (await this.sql.query<{ uuid: string }>(select, [this.folder, limit])).map(({ uuid }) => uuid);
  }
}
