/** Gives the static build this CMS as its source, and rebuilds after changes. */

export { rebuildPage, rebuildStaticSite as rebuildAll } from "./build-queue.ts";
export { openStaticSiteBuilder } from "./builder.ts";
export { buildFolders, checkOutputFolder } from "./output-folder.ts";
export { XslRenderings } from "./renderings.ts";
export { serveStaticSite as servePublishing } from "./serve.ts";
export { staticSiteSettings } from "./settings.ts";

/** For `offprint build`. A dynamic import of this index would load the server's code with it. */
export const loadBuilderModule = () => import("./builder.ts");
