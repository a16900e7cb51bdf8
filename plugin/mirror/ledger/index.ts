import type { Sql } from "../../core/index.ts";
import { ActivityLog } from "./activity.ts";
import { ConflictTable } from "./conflicts.ts";
import { LedgerEntryTable } from "./entries.ts";
import { LastReadTable } from "./last-reads.ts";
import { LinkIndex } from "./link-index.ts";
import { EntryColumns } from "./listings.ts";
import { NoteTable } from "./notes.ts";
import { ReportTable } from "./reports.ts";

/** The mirror's tables in the host's database. Losing them loses no node: a run compares files with nodes. */
export type Ledger = ReturnType<typeof openLedger>;

/** Each archive folder has its own entries, so that choosing another never looks like a mass deletion. */
export function openLedger(sql: Sql, folder: string) {
  return {
    entries: new LedgerEntryTable(sql, folder),
    columns: new EntryColumns(sql, folder),
    notes: new NoteTable(sql, folder),
    links: new LinkIndex(sql, folder),
    lastReads: new LastReadTable(sql, folder),
    reports: new ReportTable(sql, folder),
    activity: new ActivityLog(sql, folder),
    conflicts: new ConflictTable(sql, folder),
  };
}
