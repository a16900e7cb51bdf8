/** Stores and finds what the CMS holds: nodes, revisions, terms, uploads, users and the search index. */

export { ATTACHMENT_MARKS_FOLDER, AttachmentMarks, attachmentMarkPath } from "./attachments.ts";
export { type FeaturedImage, featuredImageOf, imageOfTag, teaserImage } from "./featured-image.ts";
export { nodeForVisitors } from "./gated-blocks.ts";
export { hasGuessedAuthor, hasGuessedDate, withGuessesNoted } from "./guesses.ts";
export { IMPORTED_ASSET_LOG, type ImportedAsset, ImportedAssetLog } from "./imported-assets.ts";
export {
  countNodes,
  listNodeIds,
  loadTeasers,
  type NodeFilter,
  nodeQueryFor,
  SUMMARY_SOURCE_LENGTH,
  type Teaser,
  teaserSummary,
} from "./listing.ts";
export { moveNodesBelow, nodesLeftBelow, type PlannedMove, planMoveBelow } from "./move-below.ts";
export { NodeStore, type Revision, type WithProblems } from "./node-store.ts";
export { generatePassword } from "./passwords.ts";
export type { NodeSaveOptions, SavedNode } from "./save-batch.ts";
export { dateOnPublishing } from "./schedule.ts";
export { updateSearchIndex } from "./search.ts";
export { renderBody } from "./text-formats.ts";
export { nodeIdsInTokens } from "./tokens.ts";
export {
  indexUploadLinks,
  isLinkToOwnSite,
  normaliseHostName,
  type UploadLink,
  uploadLinksInText,
  visibleUploadLinks,
} from "./upload-links.ts";
export {
  hashOfFile,
  keptUploadPath,
  type StoredUpload,
  safeUploadName,
  UploadStore,
  uploadUrl,
} from "./uploads.ts";
export { MIN_PASSWORD_LENGTH, SESSION_SECONDS, type User, UserStore } from "./users.ts";
