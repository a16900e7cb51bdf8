/** Connects the mirror to a CMS: helpers for any host, TypeORM, and the formats of webhooks. */

import type { RemoteAdapter } from "./connections/index.ts";

/** The adapters load only when a connection runs. */
export const loadWordPressRestore = async () =>
  (await import("./wordpress/restore/restore.ts")).restoreToWordPress;
export const loadGhostAdapter = async (): Promise<RemoteAdapter> =>
  (await import("./ghost/index.ts")).ghostAdapter;
export const loadWordPressAdapter = async (): Promise<RemoteAdapter> =>
  (await import("./wordpress/index.ts")).wordpressAdapter;

export * from "./connections/index.ts";
export * from "./http/index.ts";
export { applyNodeInput, blankNode } from "./nodes/apply-input.ts";
export { HookList } from "./nodes/hooks.ts";
export { cleanNodeInput, cleanNodeInputIn, ignoredKeysWarning } from "./nodes/node-input.ts";
export { connectTypeOrm } from "./typeorm/connect.ts";
export { POSTGRES_KEEPALIVE, POSTGRES_LOCK_KEY, type TypeOrmSql } from "./typeorm/connection.ts";
export {
  applyWebhookChange,
  type WebhookEntry,
  webhookEntryFromNode,
  webhookEntryInput,
} from "./webhooks/entry.ts";
export { isSameSecret, type WebhookChange } from "./webhooks/sender.ts";
export { WEBHOOK_SENDERS } from "./webhooks/senders.ts";
