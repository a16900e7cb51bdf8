/** Connects the mirror to a CMS: helpers for any host, TypeORM, and the formats of webhooks. */

export { applyNodeInput as nextNode, blankNode } from "./nodes/apply-input.ts";
export { HookList } from "./nodes/hooks.ts";
export { cleanNodeInput as cleanInput, ignoredKeysWarning as ignoredKeys } from "./nodes/node-input.ts";
export { connectTypeOrm } from "./typeorm/connect.ts";
export { POSTGRES_KEEPALIVE, POSTGRES_LOCK_KEY, type TypeOrmSql } from "./typeorm/connection.ts";
export {
  applyWebhookChange as withChange,
  type WebhookEntry as Entry,
  webhookEntryFromNode as entryFrom,
  webhookEntryInput as shownOf,
} from "./webhooks/entry.ts";
export { isSameSecret, type WebhookChange as Change } from "./webhooks/sender.ts";
export { WEBHOOK_SENDERS as SENDERS } from "./webhooks/senders.ts";
