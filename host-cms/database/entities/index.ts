import { CounterEntity, JobEntity, WebhookEntryEntity } from "./bookkeeping.ts";
import { ConnectionEntity, ConnectionNoteEntity, ConnectionPostEntity } from "./connections.ts";
import type { Entity } from "./entity.ts";
import {
  FormerAliasEntity,
  NodeEntity,
  RevisionEntity,
  SearchIndexEntity,
  UploadLinkEntity,
} from "./nodes.ts";
import { NodeTermEntity, TermEntity, VocabularyEntity } from "./terms.ts";
import { LoginAttemptEntity, SessionEntity, UserEntity } from "./users.ts";

export * from "./bookkeeping.ts";
export * from "./connections.ts";
export type { Entity } from "./entity.ts";
export * from "./nodes.ts";
export * from "./terms.ts";
export * from "./users.ts";

/** One for each table of the CMS. The `offprint_*` tables are the mirror's ledger, which the plugin keeps itself. */
export const ENTITIES: Entity<object>[] = [
  NodeEntity,
  RevisionEntity,
  FormerAliasEntity,
  UploadLinkEntity,
  SearchIndexEntity,
  VocabularyEntity,
  TermEntity,
  NodeTermEntity,
  UserEntity,
  SessionEntity,
  LoginAttemptEntity,
  CounterEntity,
  WebhookEntryEntity,
  JobEntity,
  ConnectionEntity,
  ConnectionPostEntity,
  ConnectionNoteEntity,
];
