/** Serves folders of legacy HTML in place, and follows their changes. */

export { adoptLegacyPages } from "./adopt.ts";
export { servedLegacyFolders } from "./folders.ts";
export { refreshLegacyFolders, serveLegacy } from "./serve.ts";
export { type LegacySource, legacySettings } from "./settings.ts";
