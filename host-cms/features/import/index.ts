/** Saves what the plugin reads from a source as nodes and uploads of this CMS. */

export {
  importHtmlPages,
  noPagesError as noPagesIn,
  type SourceImportResult as SourceResult,
} from "./html-import.ts";
export {
  aliasOwners,
  isExportOrGeneratorSource,
  openHtmlImport,
  openHtmlImport as openPreview,
  openHtmlSource,
  siteFoldersInside,
} from "./html-source.ts";
export { emptyImportResult, type ImportOptions, type ImportResult, importItems } from "./import-items.ts";
export {
  type ImportSource as Source,
  identifyImportSource as recogniseSource,
  importFromSource as importSource,
  readImportSource as readSource,
} from "./import-source.ts";

// Commands load these on demand. A dynamic import of this index would load the server's code with them.
export const loadHtmlSourceModule = () => import("./html-source.ts");
export const loadImportSourceModule = () => import("./import-source.ts");
