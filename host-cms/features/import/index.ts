/** Saves what the plugin reads from a source as nodes and uploads of this CMS. */

export { importHtmlPages, noPagesError, type SourceImportResult } from "./html-import.ts";
export {
  aliasOwners,
  isExportOrGeneratorSource,
  loadXslTransform,
  openHtmlImport,
  openHtmlSource,
  siteFoldersInside,
} from "./html-source.ts";
export { emptyImportResult, type ImportOptions, type ImportResult, importItems } from "./import-items.ts";
export {
  type ImportSource,
  identifyImportSource,
  importFromSource,
  readImportSource,
} from "./import-source.ts";
export { offerSiteProfile, withdrawSiteProfiles } from "./offer-profile.ts";
