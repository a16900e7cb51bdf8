/** Keeps the archive folder and the host in step: scan, plan, apply. */

export { type CreatedFile, createFile } from "./archive/create-file.ts";
export { FileWriteWorker } from "./archive/file-write-worker.ts";
export { Folder } from "./archive/folder.ts";
export { type ArchivedPage, ArchiveView } from "./archive-view.ts";
export { type Content, contentOf, differences, linksIn } from "./content.ts";
export type { FileStatus } from "./file-status.ts";
export type { ActivityEvent, NewEvent } from "./ledger/activity.ts";
export type { Conflict } from "./ledger/conflicts.ts";
export { migrateLedger } from "./ledger/schema.ts";
export { FileEvents } from "./live/file-events.ts";
export { Offprint, type RunOptions } from "./offprint.ts";
export { archiveSettings } from "./option-schemas.ts";
export { type ArchiveOptions, isServedInPlace, MODES, type Mode } from "./options.ts";
export { type Outcome, problemOf, type Step } from "./outcome.ts";
export { type Choice, mergeContent } from "./resolve.ts";
export { highestIdIn } from "./scan/highest-id.ts";
