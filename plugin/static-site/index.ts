/** Builds a static site, renders nodes through XSL, and publishes a build. `public.ts` is `offprint/site`. */

export type { BuiltPage, SiteBuilder } from "./build/builder.ts";
export type { BuildConfig, BuildFolders as BuildPlace, BuildRunOptions } from "./build/options.ts";
export { buildSettings } from "./option-schemas.ts";
export { type BuildReport, cleanBuild, createBuilder, createRenderer, publish } from "./public.ts";
export { targetFolder } from "./publish/address.ts";
export {
  NOT_FOUND_URL as NOT_FOUND,
  type NodeQuery,
  type RenderedPage as Page,
  type RouteChanges as Changes,
  type SiteSource,
  type StaticRoute as Route,
} from "./source.ts";
export { findStylesheet } from "./xsl/shipped.ts";
export { createStylesheetLoader as createStylesheets } from "./xsl/stylesheets.ts";
export type { AlternativeFormat as Alternative, XslRenderer as Renderer } from "./xsl-renderer.ts";
