/** Keeps the archive folder and the host in step: scan, plan, apply. */

export { type CreatedFileStats, createFileExclusively } from "./archive/create-file.ts";
export { FileWriteWorker } from "./archive/file-write-worker.ts";
export { ConfinedFolder } from "./archive/folder.ts";
export { ATTACHMENT_MARKS_FOLDER, isDeletedUpload, listFilesBelow, TRASH_FOLDER } from "./archive/listing.ts";
export { type ArchivedNodeSummary, ArchiveView } from "./archive-view.ts";
export { eraseChecksums } from "./checksums/all.ts";
export { recordImportLog } from "./checksums/import-log.ts";
export { recordChecksums, recordRemovals, recordWrittenFile } from "./checksums/store.ts";
export {
  createHtmlComparisonKey,
  differingParts,
  inputFromContent,
  type NodeContent,
  pickNodeContent,
} from "./content.ts";
export type { FileSyncStatus } from "./file-status.ts";
export type { ActivityEvent, NewActivityEvent } from "./ledger/activity.ts";
export type { Conflict } from "./ledger/conflicts.ts";
export { migrateLedger } from "./ledger/schema.ts";
export { FolderWatcher } from "./live/file-events.ts";
export { Offprint, type RunOptions } from "./offprint.ts";
export { archiveSettings } from "./option-schemas.ts";
export { type ArchiveOptions, isServedInPlace, SYNC_MODES, type SyncMode } from "./options.ts";
export { type Outcome, reportToProblem, type SyncNotice, type SyncStep } from "./outcome.ts";
export * from "./purge/index.ts";
export { conflictMessage } from "./remedies.ts";
export { type ConflictChoice, mergeContent } from "./resolve-conflict.ts";
export { highestIdInArchive } from "./scan/highest-id.ts";
export type { VerifyReport } from "./verify/finding.ts";
export type { VerifyOptions } from "./verify/inspect.ts";
export type { SpareCopy } from "./verify/repair-files.ts";
export { verifyArchive } from "./verify/verify.ts";
