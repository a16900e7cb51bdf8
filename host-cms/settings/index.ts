/** Reads and writes offprint.json, and loads offprint.config.js. Features bring their own keys: see features/settings.ts. */

export { loadConfigFile, unknownConfigKeyWarnings } from "./config-file.ts";
export { isPathInside, writeFileAtomically } from "./files.ts";
export {
  adminSettings,
  GENERAL_ENV_VARIABLES,
  type GeneralSettings,
  generalSettings,
} from "./general-settings.ts";
export { addressOnSite, guessedUrl, isUnsafeUrl, labelOfUrl, outsideUrl } from "./menu-addresses.ts";
export { menuFromText, menuToText } from "./menu-text.ts";
export { SettingsStore } from "./settings-store.ts";
export {
  mergeSiteProfiles,
  readSiteProfiles,
  SITE_PROFILES_FILE,
  type StoredSiteProfile,
  validSiteProfile,
  writeSiteProfiles,
} from "./site-profiles.ts";
export { VERSION } from "./version.ts";
