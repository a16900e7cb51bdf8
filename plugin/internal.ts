/** What the bundled CMS uses. The package does not export it, so it may change: the public API is index.ts. */

export * from "./adapters/index.ts";
export { Folder } from "./archive/folder.ts";
export { type ArchivedPage, ArchiveView } from "./archive-view.ts";
export { codeOf, messageOf, OffprintError, type Problem, problemFrom } from "./errors.ts";
export { splitBlocks } from "./format/compare.ts";
export { parseDate } from "./format/dates.ts";
export { decodeText } from "./format/decode.ts";
export type { FieldSerialiser, FieldSerialisers } from "./format/fields.ts";
export { filterFor, filterHtml } from "./format/filter.ts";
export { rewriteLinks } from "./format/links.ts";
export { cleanLine, cleanTerms, cleanText, escapeHtml } from "./format/text.ts";
export { hashOf } from "./hash.ts";
export type { Head, Hooks, Host } from "./host.ts";
export type { ActivityEvent, NewEvent } from "./ledger/activity.ts";
export type { Conflict } from "./ledger/conflicts.ts";
export type { Report } from "./ledger/reports.ts";
export { migrateLedger } from "./ledger/schema.ts";
export * from "./legacy/load.ts";
export { LIMITS } from "./limits.ts";
export * from "./node.ts";
export { Offprint, type RunOptions } from "./offprint.ts";
export { archiveSettings } from "./options/archive.ts";
export { buildSettings } from "./options/site.ts";
export { flag, someOf, text, wholeNumber } from "./options/types.ts";
export {
  canonicalPath,
  encodePath,
  isReservedAlias,
  normaliseAlias,
  slugOf,
  urlOf,
  urlOfPath,
} from "./paths/alias.ts";
export { originalOfConflictCopy } from "./paths/conflict-copy.ts";
export { fileKey, UPLOADS } from "./paths/file-name.ts";
export { siteTarget } from "./paths/links.ts";
export type { BuildRunOptions, BuiltPage, SiteBuilder } from "./site/build/builder.ts";
export type { BuildConfig, BuildPlace } from "./site/build/options.ts";
export * from "./site/index.ts";
export { targetFolder } from "./site/publish/address.ts";
export type { Alternative, Renderer } from "./site/renderer.ts";
export { NOT_FOUND } from "./site/source.ts";
export { insertRows, type Sql, type SqlValue, selectTuples } from "./sql.ts";
export type { Content } from "./sync/content.ts";
export { contentOf, differences, linksIn } from "./sync/content.ts";
export type { FileStatus } from "./sync/file-status.ts";
export { type ArchiveOptions, isServedInPlace, MODES, type Mode } from "./sync/options.ts";
export { type Outcome, problemOf, type Step } from "./sync/outcome.ts";
export type { Choice } from "./sync/resolve.ts";
export { mergeContent } from "./sync/resolve.ts";
export { highestIdIn } from "./sync/scan/highest-id.ts";
export { UUID, uuidFrom } from "./uuid.ts";
