/** Serves folders of legacy HTML in place, and follows their changes. */

export { managerOf, servedFolders } from "./folders.ts";
export { importedRedirects, legacyAssetSources, serveLegacy } from "./serve.ts";
export { type LegacySource, legacySettings } from "./settings.ts";
