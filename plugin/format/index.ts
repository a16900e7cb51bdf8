/** Pure functions between a node and its XHTML file: Dublin Core, dates, fields, aliases and file names. */

export { loadJsdom as preloadReader } from "../html/index.ts";
export {
  canonicalPath,
  decodePath,
  encodePath,
  isReservedAlias,
  nodeUrl,
  nodeUrl as urlOf,
  normaliseAlias,
  sitePathsOf,
  sitePathsOf as pathsOf,
  slugOf,
  urlOfPath,
} from "./alias.ts";
export { originalOfConflictCopy } from "./conflict-copy.ts";
export { parseDate } from "./dates.ts";
export { dublinCoreKey, dublinCoreValue } from "./dublin-core.ts";
export {
  checkSerialisers,
  decodeSerialisedFields,
  decodeSerialisedFields as decodeFields,
  type FieldSerialiser,
  type FieldSerialisers,
} from "./fields.ts";
export {
  aliasFromFile,
  aliasFromFile as aliasAt,
  caseFoldedPath,
  caseFoldedPath as fileKey,
  fileForNode,
  fileForNode as fileFor,
  fileMatchesAlias,
  fileMatchesAlias as isHomeOf,
  isPageFile,
  isPageFolder,
  portableFileName,
  portableFileName as portableName,
  sitePathOfFile,
  sitePathOfFile as pathOfFile,
  UPLOADS_FOLDER,
  UPLOADS_FOLDER as UPLOADS,
  withUuidSuffix,
  withUuidSuffix as twinOf,
} from "./file-name.ts";
export {
  isUploadPath,
  isUploadPath as isUpload,
  type LinkTarget,
  type LinkTarget as Target,
  relativeLink,
  resolveFileLink,
  resolveFileLink as fileTarget,
  resolveSiteLink,
  resolveSiteLink as siteTarget,
  siteUrlOfFile,
  siteUrlOfFile as siteLink,
} from "./link-targets.ts";
export type { ParsedPage, ParsedPage as Page } from "./page.ts";
export { readPage } from "./read.ts";
export { writePage } from "./write.ts";
