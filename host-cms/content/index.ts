/** Stores and finds what the CMS holds: nodes, revisions, terms, uploads, users and the search index. */

export { ASSET_RECORD, AssetRecord, type Imported, uploadUrl } from "./asset-record.ts";
export { ATTACHMENTS } from "./attachments.ts";
export { forVisitors } from "./gated-blocks.ts";
export {
  type Condition,
  countNodes,
  listIds,
  type NodeFilter,
  OPENING_LENGTH,
  summaryOf,
  type Teaser,
  type Term,
  teasersOf,
} from "./listing.ts";
export type { NodeReader, Revision } from "./node-reader.ts";
export { type NodeRow, nodeFrom } from "./node-row.ts";
export { NodeStore, type Reported } from "./node-store.ts";
export { readCounter, reserveIds } from "./node-writer.ts";
export { generatePassword } from "./passwords.ts";
export type { Saved, SaveOptions } from "./save-batch.ts";
export { updateSearch } from "./search.ts";
export { type TermCount, termsInUse } from "./terms.ts";
export { type Rendered, renderBody } from "./text-formats.ts";
export { idsInTokens } from "./tokens.ts";
export {
  indexUploadLinks,
  privatelyUsedUploads,
  shownUploadLinksOf,
  siteHost,
  type UploadLink,
  uploadLinksInText,
  useOfUpload,
} from "./upload-links.ts";
export { hashOfFile, keptPathOf, type Upload, Uploads } from "./uploads.ts";
export { PASSWORD_LENGTH, SESSION_SECONDS, type User, Users } from "./users.ts";
