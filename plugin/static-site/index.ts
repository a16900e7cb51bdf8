/** Builds a static site, renders nodes through XSL, and publishes a build. `public.ts` is `offprint/site`. */

export type { BuiltPage, SiteBuilder } from "./build/builder.ts";
export type { BuildConfig, BuildFolders, BuildRunOptions } from "./build/options.ts";
export { BROKEN_IN_SOURCE } from "./build/report.ts";
export { buildSettingSchemas } from "./option-schemas.ts";
export { type BuildReport, cleanBuild, createBuilder, createRenderer, publish } from "./public.ts";
export { localPathOfTarget } from "./publish/address.ts";
export {
  NOT_FOUND_URL,
  type NodeQuery,
  type OldFile,
  type RenderedPage,
  type RouteChanges,
  type SiteSource,
  type StaticRoute,
} from "./source.ts";
export { findStylesheet } from "./xsl/shipped.ts";
export { createStylesheetLoader } from "./xsl/stylesheets.ts";
export type { XslPageVariant, XslRenderer } from "./xsl-renderer.ts";
