/** The tables as entities, their migrations, and the connections to SQLite and PostgreSQL. */

export { type ChangeNotifier, openChangeNotifier } from "./change-notifier.ts";
export { ROLES, type Role, type SessionRow, type UserRow } from "./entities.ts";
export { type DatabaseFault, faultOf, REMEDIES } from "./faults.ts";
export { type Leadership, type LeaderTask, lead } from "./leader.ts";
export { openDatabase } from "./open.ts";
