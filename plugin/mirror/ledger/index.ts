import type { Sql } from "../../core/index.ts";
import { Activity } from "./activity.ts";
import { Conflicts } from "./conflicts.ts";
import { Entries } from "./entries.ts";
import { LinkIndex } from "./link-index.ts";
import { Readings } from "./readings.ts";
import { Reports } from "./reports.ts";

/** All that the plugin remembers. Losing it loses no content: the next run compares files with nodes. */
export interface Ledger {
  entries: Entries;
  links: LinkIndex;
  readings: Readings;
  reports: Reports;
  activity: Activity;
  conflicts: Conflicts;
}

/** Each archive folder has its own entries, so that choosing another never looks like a mass deletion. */
export function ledgerFor(sql: Sql, folder: string): Ledger {
  return {
    entries: new Entries(sql, folder),
    links: new LinkIndex(sql, folder),
    readings: new Readings(sql),
    reports: new Reports(sql, folder),
    activity: new Activity(sql),
    conflicts: new Conflicts(sql),
  };
}
