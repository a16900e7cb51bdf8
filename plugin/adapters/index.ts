export { HookList } from "./nodes/hooks.ts";
export { htmlOf } from "./nodes/markup.ts";
export { blankNode, nextNode } from "./nodes/next-node.ts";
export { cleanInput, ignoredKeys } from "./nodes/node-input.ts";
export { connectTypeOrm } from "./typeorm/connect.ts";
export { ADVISORY_LOCK, type Connection, KEEPALIVE } from "./typeorm/connection.ts";
export {
  type Change as EntryChange,
  type Delivery,
  type Entry as WebhookEntry,
  entryFrom,
  isSameSecret,
  SENDERS,
  shownOf,
  withChange,
} from "./webhooks/index.ts";
