/** Pure functions between a node and its XHTML file: Dublin Core, dates, fields, aliases and file names. */

export {
  canonicalPath,
  isReservedAlias,
  nodeUrl,
  normaliseAlias,
  percentDecodeFully,
  percentEncodePath,
  sitePathOfNode,
  sitePathsOf,
  slugOf,
  urlOfPath,
} from "./alias.ts";
export { availableElement, availableTextOf, availableTime, withoutAvailable } from "./available.ts";
export { originalOfConflictCopy } from "./conflict-copy.ts";
export { parseDate, parseDateIn } from "./dates.ts";
export { dublinCoreKey, dublinCoreValue } from "./dublin-core.ts";
export { imagesInFields } from "./featured-image.ts";
export {
  checkSerialisers,
  decodeSerialisedFields,
  type FieldSerialiser,
  type FieldSerialisers,
} from "./fields.ts";
export {
  aliasFromFile,
  CONTENTS_FILE,
  CONTENTS_GENERATOR,
  caseFoldedPath,
  fileMatchesAlias,
  filePathForNode,
  isArchivePageFile,
  isArchivePageFolder,
  isContentsPage,
  portableFileName,
  sitePathOfFile,
  UPLOADS_FOLDER,
  withUuidSuffix,
} from "./file-name.ts";
export {
  isUploadPath,
  type LinkTarget,
  percentDecodeOnce,
  relativeLink,
  resolveFileLink,
  resolveSiteLink,
  siteUrlOfFile,
} from "./link-targets.ts";
export type { ParsedPage } from "./page.ts";
export { parseNodeFile } from "./read.ts";
export { ARCHIVE_STYLESHEET, stylesheetHref, VIEWPORT, withoutReadingAids } from "./reading-aids.ts";
export { fromClockTime, toClockTime } from "./time-zone.ts";
export { serialiseNodeFile } from "./write.ts";
