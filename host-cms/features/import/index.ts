/** Saves what the plugin reads from a source as nodes and uploads of this CMS. */

export { adoptLegacyPages as adopt } from "../legacy/adopt.ts";
export { importHtmlPages, noPagesError as noPagesIn } from "./html-import.ts";
export {
  aliasOwners,
  isExportOrGeneratorSource,
  loadXslTransform,
  openHtmlImport,
  openHtmlImport as openPreview,
  openHtmlSource,
  siteFoldersInside,
} from "./html-source.ts";
export { emptyImportResult, type ImportOptions, type ImportResult, importItems } from "./import-items.ts";
export {
  type ImportSource as Source,
  identifyImportSource,
  identifyImportSource as recogniseSource,
  importFromSource,
  importFromSource as importSource,
  readImportSource as readSource,
  type SourceImportResult as SourceResult,
} from "./import-source.ts";
