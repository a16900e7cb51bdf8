import type { Sql } from "../../core/index.ts";
import { ActivityLog } from "./activity.ts";
import { ConflictTable } from "./conflicts.ts";
import { EntryTable } from "./entries.ts";
import { LastReadTable } from "./last-reads.ts";
import { LinkIndex } from "./link-index.ts";
import { ReportTable } from "./reports.ts";

/** All that the plugin remembers. Losing it loses no content: the next run compares files with nodes. */
export interface Ledger {
  entries: EntryTable;
  links: LinkIndex;
  lastReads: LastReadTable;
  reports: ReportTable;
  activity: ActivityLog;
  conflicts: ConflictTable;
}

/** Each archive folder has its own entries, so that choosing another never looks like a mass deletion. */
export function openLedger(sql: Sql, folder: string): Ledger {
  return {
    entries: new EntryTable(sql, folder),
    links: new LinkIndex(sql, folder),
    lastReads: new LastReadTable(sql),
    reports: new ReportTable(sql, folder),
    activity: new ActivityLog(sql),
    conflicts: new ConflictTable(sql),
  };
}
