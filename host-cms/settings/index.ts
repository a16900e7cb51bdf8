/** Reads and writes offprint.json, and loads offprint.config.js. Features bring their own schemas. */

export { configWarnings, loadConfig, type SiteConfig } from "./config.ts";
export type { Settings } from "./schema.ts";
export { isInside, type SettingValues, SiteSettings } from "./settings.ts";
export { VERSION } from "./version.ts";
