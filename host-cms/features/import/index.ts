/** Saves what the plugin reads from a source as nodes and uploads of this CMS. */

export { type ImportOptions, type ImportResult, importItems } from "./import-items.ts";
export {
  importSource,
  readSource,
  recogniseSource,
  type Source,
  type SourceResult,
} from "./import-source.ts";
export { adopt, noPagesIn } from "./legacy-import.ts";
export { aliasHolders, openPreview, openSource, ownFoldersIn } from "./legacy-source.ts";
export { isSourceFile } from "./legacy-withheld.ts";
export { xslTransform } from "./legacy-xsl.ts";
