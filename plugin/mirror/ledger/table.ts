import type { Sql } from "../../core/index.ts";

/** One of the ledger's tables. Where a table has a `folder` column, only that archive folder's rows are used. */
export class LedgerTable {
  protected readonly sql: Sql;
  protected readonly folder: string;

  constructor(sql: Sql, folder: string) {
    this.sql = sql;
    this.folder = folder;
  }
}
