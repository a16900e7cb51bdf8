/**
 * The connection to SQLite or PostgreSQL, an entity for each table, and the migrations. Ordinary reads and writes
 * use `Database.repository`. All handwritten SQL is in sql/: the bulk and per-request paths, search, and locks.
 */

export { type ChangeNotifier, openChangeNotifier } from "./change-notifier.ts";
export { compactSqliteFile } from "./compact.ts";
export type { Database } from "./database.ts";
export {
  ConnectionEntity,
  ConnectionNoteEntity,
  ConnectionPostEntity,
  type ConnectionRow,
  CounterEntity,
  FormerAliasEntity,
  JobEntity,
  type JobRow,
  LoginAttemptEntity,
  NodeEntity,
  type NodeRow,
  NodeTermEntity,
  RevisionEntity,
  type RevisionRow,
  ROLES,
  type Role,
  SessionEntity,
  TermEntity,
  UploadLinkEntity,
  type UploadLinkRow,
  UserEntity,
  type UserRow,
  VocabularyEntity,
  WebhookEntryEntity,
} from "./entities/index.ts";
export { DATABASE_REMEDIES, type DatabaseFault, databaseFaultOf } from "./faults.ts";
export { type Leadership, type LeaderTask, runWhileLeader } from "./leader.ts";
export { moveDatabase } from "./move-database.ts";
export { openDatabase } from "./open.ts";
export { hasUnsentChanges, readPostStates, writePostStates } from "./sql/connections.ts";
export { menuFolders, menuTitles, menuTopPages, pathsOfTrashedNodes } from "./sql/menu.ts";
export { NodeReader, selectTeaserRows } from "./sql/node-reader.ts";
export { nodeFromRow } from "./sql/node-row.ts";
export {
  incrementChangeCounter,
  type NodeChange,
  readCounter,
  reserveNodeIds,
  storeNodeChanges,
} from "./sql/node-writer.ts";
export { allAliases, bodiesWithTokens, deleteNodeRows, uploadsUsedBy, usersOfUploads } from "./sql/purge.ts";
export { idsChangedSince, nodesThatMayUseMedia } from "./sql/remote-media.ts";
export { hadValueBefore, selectDueNodeIds, selectFirstSaveInCms } from "./sql/schedule.ts";
export { fullTextCondition, type NodeSqlCondition, replaceSearchRows } from "./sql/search.ts";
export {
  type NodeIndexRow,
  type NodeTeaserRow,
  selectChangedListingRows,
  selectPublishedListingRows,
  selectPublishedNodeRows,
  selectPublishedTeaserRows,
} from "./sql/static-site.ts";
export { publishedTerms, type Term, type TermCount, termCondition } from "./sql/terms.ts";
export {
  countUploadChange,
  ownLinkHosts,
  privatelyUsedUploads,
  uploadUserRows,
  uploadVisibility,
  writeUploadLinks,
} from "./sql/upload-links.ts";
