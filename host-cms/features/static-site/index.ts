/** Gives the static build this CMS as its source, and rebuilds after changes. */

/** For `offprint build`. A dynamic import of this index would load the server's code with it. */
export const loadBuilderModule = () => import("./builder.ts");

export { rebuildPage, rebuildStaticSite } from "./build-queue.ts";
export { buildFolders, checkOutputFolder } from "./output-folder.ts";
export { XslRenderings } from "./renderings.ts";
export { serveStaticSite } from "./serve.ts";
export { staticSiteSettings } from "./settings.ts";
