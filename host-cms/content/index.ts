/** Stores and finds what the CMS holds: nodes, revisions, terms, uploads, users and the search index. */

export {
  privatelyUsedUploads,
  type Term,
  type TermCount,
  uploadVisibility as useOfUpload,
} from "../database/index.ts";
export { ATTACHMENT_MARKS as ATTACHMENTS } from "./attachments.ts";
export { nodeForVisitors, nodeForVisitors as forVisitors } from "./gated-blocks.ts";
export {
  IMPORTED_ASSET_LOG as ASSET_RECORD,
  type ImportedAsset as Imported,
  ImportedAssetLog as AssetRecord,
} from "./imported-assets.ts";
export {
  countNodes,
  filterNodes,
  listNodeIds,
  listNodeIds as listIds,
  loadTeasers,
  type NodeFilter,
  SUMMARY_SOURCE_LENGTH as OPENING_LENGTH,
  type Teaser,
  teaserSummary as summaryOf,
} from "./listing.ts";
export { NodeStore, type Revision, type WithProblems as Reported } from "./node-store.ts";
export { generatePassword } from "./passwords.ts";
export type { NodeSaveOptions as SaveOptions, SavedNode as Saved } from "./save-batch.ts";
export { updateSearchIndex, updateSearchIndex as updateSearch } from "./search.ts";
export { type RenderedBody as Rendered, renderBody } from "./text-formats.ts";
export { nodeIdsInTokens as idsInTokens } from "./tokens.ts";
export {
  indexUploadLinks,
  isOwnLink,
  normaliseHost as siteHost,
  type UploadLink,
  uploadLinksInText,
  visibleUploadLinks as shownUploadLinksOf,
} from "./upload-links.ts";
export {
  hashOfFile,
  keptUploadPath as keptPathOf,
  type StoredUpload as Upload,
  UploadStore as Uploads,
  uploadUrl,
} from "./uploads.ts";
export {
  MIN_PASSWORD_LENGTH as PASSWORD_LENGTH,
  SESSION_SECONDS,
  type User,
  UserStore as Users,
} from "./users.ts";
