export { servedFolders } from "./folders.ts";
export { adopt, type HtmlImportResult, importHtml, noPagesIn, type Run } from "./import.ts";
export { openPreview } from "./open.ts";
export { importedRedirects, legacyAssetSources } from "./serve.ts";
export type { LegacySource } from "./settings.ts";
