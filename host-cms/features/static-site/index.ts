/** Gives the static build this CMS as its source, and rebuilds after changes. */

export { rebuildAll, rebuildPage } from "./rebuild.ts";
export { servePublishing } from "./serve.ts";
export { staticSiteSettings } from "./settings.ts";
