/** Finds and erases what the archive and the ledger hold of nodes that are deleted for good. */

export { eraseFromArchive, redactSideFiles } from "./erase-files.ts";
export { countConflicts, eraseFromLedger, otherArchiveNames, redactLedger } from "./erase-rows.ts";
export { type ArchiveTraces, findArchiveTraces, type PurgeArchive } from "./find-files.ts";
export { type PurgeTarget, purgeTargetOf } from "./ownership.ts";
export { createRedactor, type Redactor } from "./redact.ts";
