/** Pure functions between a node and its XHTML file: Dublin Core, dates, fields, aliases and file names. */

export { loadJsdom as preloadReader } from "../html/index.ts";
export {
  canonicalPath,
  decodePath,
  encodePath,
  isReservedAlias,
  normaliseAlias,
  pathsOf,
  slugOf,
  urlOf,
  urlOfPath,
} from "./alias.ts";
export { originalOfConflictCopy } from "./conflict-copy.ts";
export { parseDate } from "./dates.ts";
export { dublinCoreKey, dublinCoreValue } from "./dublin-core.ts";
export { checkSerialisers, decodeFields, type FieldSerialiser, type FieldSerialisers } from "./fields.ts";
export {
  aliasAt,
  fileFor,
  fileKey,
  isHomeOf,
  isPageFile,
  isPageFolder,
  pathOfFile,
  portableName,
  twinOf,
  UPLOADS,
} from "./file-name.ts";
export { fileTarget, isUpload, relativeLink, siteLink, siteTarget, type Target } from "./link-targets.ts";
export type { Page } from "./page.ts";
export { readPage } from "./read.ts";
export { writePage } from "./write.ts";
