/** Opens a site, and says what a running server offers to features. Each feature has its own index.ts. */

export {
  findAsset,
  importRedirectFinder,
  type ServedAsset,
  sendUntrustedFile,
  uploadAssetFinder,
} from "./assets.ts";
export type { ServerContext } from "./server-context.ts";
export type { Settings, SettingValues } from "./settings.ts";
export { openSite, openSiteFolder, type Site, type SiteFolder } from "./site.ts";
