/** Opens a site, and says what a running server offers to features. Each feature has its own index.ts. */

export { findAsset, importedSource, sendFile, uploadSource } from "./assets.ts";
export type { Asset, Web } from "./server-context.ts";
export { type Settings, type SettingValues, SiteSettings, settingsSchema } from "./settings.ts";
export type { Site, SiteFolder } from "./site.ts";
