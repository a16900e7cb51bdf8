import { errorCode } from "../../plugin/core/index.ts";

/** Ways in which a database that answers can still fail. */
export type DatabaseFault = "damaged" | "full" | "unwritable";

/** SQLite's result codes, and PostgreSQL's. */
const CODES: [DatabaseFault, RegExp][] = [
  ["damaged", /^(?:SQLITE_(?:CORRUPT|NOTADB)|XX00[12]|damaged-row)/],
  ["full", /^(?:SQLITE_FULL|53100)/],
  ["unwritable", /^(?:SQLITE_(?:READONLY|IOERR)|25006|58030)/],
];

/** What to do about each fault. These name no path, so they may be shown to any visitor. */
export const DATABASE_REMEDIES: Record<DatabaseFault, string> = {
  damaged:
    'the database is damaged. Stop the server, and put back a copy of the database. With no copy, move data/ away (on PostgreSQL, make an empty database) and run "offprint restore".',
  full: "the database's disk is full, so nothing can be saved. Free some space there.",
  unwritable:
    "the database cannot be written, so nothing can be saved. Check its disk, quota and permissions.",
};

export function databaseFaultOf(error: unknown): DatabaseFault | undefined {
  return CODES.find(([, pattern]) => pattern.test(errorCode(error)))?.[0];
}
