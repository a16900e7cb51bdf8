/** Connects the mirror to a CMS: helpers for any host, TypeORM, and the formats of webhooks. */

export { HookList } from "./nodes/hooks.ts";
export { blankNode, nextNode } from "./nodes/next-node.ts";
export { cleanInput, ignoredKeys } from "./nodes/node-input.ts";
export { connectTypeOrm } from "./typeorm/connect.ts";
export { POSTGRES_KEEPALIVE, POSTGRES_LOCK_KEY, type TypeOrmSql } from "./typeorm/connection.ts";
export {
  type Change,
  type Entry,
  entryFrom,
  isSameSecret,
  SENDERS,
  shownOf,
  withChange,
} from "./webhooks/index.ts";
