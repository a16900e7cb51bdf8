/** Gives the static build this CMS as its source, and rebuilds after changes. */

export { rebuildPage, rebuildStaticSite as rebuildAll } from "./build-queue.ts";
export {
  buildSettingNotices,
  openStaticSiteBuilder,
  openStaticSiteBuilder as openBuilder,
} from "./builder.ts";
export { buildFolders, checkOutputFolder } from "./output-folder.ts";
export { XslRenderings } from "./renderings.ts";
export { serveStaticSite as servePublishing } from "./serve.ts";
export { staticSiteSettings } from "./settings.ts";
