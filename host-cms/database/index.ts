/** The tables as entities, their migrations, and the connections to SQLite and PostgreSQL. */

export { type ChangeNotifier, openChangeNotifier } from "./change-notifier.ts";
export type { Database } from "./database.ts";
export * from "./entities/index.ts";
export { type DatabaseFault, faultOf, REMEDIES } from "./faults.ts";
export { type Leadership, type LeaderTask, lead } from "./leader.ts";
export { openDatabase } from "./open.ts";
