/** Saves what the plugin reads from a source as nodes and uploads of this CMS. */

// Commands load these on demand. A dynamic import of this index would load the server's code with them.
export const loadHtmlSourceModule = () => import("./html-source.ts");
export const loadImportSourceModule = () => import("./import-source.ts");

export { importHtmlPages, noPagesError, type SourceImportResult } from "./html-import.ts";
export {
  aliasOwners,
  isExportOrGeneratorSource,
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
