/** Gives the static build this CMS as its source, and rebuilds after changes. */

export { rebuildPage, rebuildStaticSite } from "./build-queue.ts";
export { openStaticSiteBuilder, staticSettingNotices } from "./builder.ts";
export { checkOutputFolder, resolveBuildFolders } from "./output-folder.ts";
export { XslVariantRenderer } from "./renderings.ts";
export { serveStaticSite } from "./serve.ts";
export { staticSiteSettings } from "./settings.ts";
