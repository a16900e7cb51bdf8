/** Gives the static build this CMS as its source, and rebuilds after changes. */

export { rebuildPage, rebuildStaticSite } from "./build-queue.ts";
export { buildSettingNotices, openStaticSiteBuilder } from "./builder.ts";
export { buildFolders, checkOutputFolder } from "./output-folder.ts";
export { XslRenderings } from "./renderings.ts";
export { serveStaticSite } from "./serve.ts";
export { staticSiteSettings } from "./settings.ts";
