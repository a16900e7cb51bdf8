/**
 * The connection to SQLite or PostgreSQL, an entity for each table, and the migrations. Ordinary reads and writes
 * use `Database.repository`. All handwritten SQL is in sql/: the bulk and per-request paths, search, and locks.
 */

export { type ChangeNotifier, openChangeNotifier } from "./change-notifier.ts";
export type { Database } from "./database.ts";
export * from "./entities/index.ts";
export { DATABASE_REMEDIES, type DatabaseFault, databaseFaultOf } from "./faults.ts";
export { type Leadership, type LeaderTask, runWhileLeader } from "./leader.ts";
export { moveDatabase } from "./move-database.ts";
export { openDatabase } from "./open.ts";
export * from "./sql/menu.ts";
export * from "./sql/node-reader.ts";
export { nodeFromRow } from "./sql/node-row.ts";
export * from "./sql/node-writer.ts";
export * from "./sql/search.ts";
export * from "./sql/static-site.ts";
export { publishedTerms, type Term, type TermCount, termCondition } from "./sql/terms.ts";
export * from "./sql/upload-links.ts";
