/** Opens a site, and says what a running server offers to features. Each feature has its own index.ts. */

export {
  findAsset,
  importRedirectSource as importedSource,
  type ServedAsset as Asset,
  sendUntrustedFile as sendFile,
  uploadAssetSource as uploadSource,
} from "./assets.ts";
export type { ServerContext, ServerContext as Web } from "./server-context.ts";
export { type Settings, type SettingValues, SiteSettings, settingsSchema } from "./settings.ts";
export { openSite, openSiteFolder, type Site, type SiteFolder } from "./site.ts";
