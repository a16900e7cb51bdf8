/** Builds a static site, renders nodes through XSL, and publishes a build. `public.ts` is `offprint/site`. */

export type { BuildRunOptions, BuiltPage, SiteBuilder } from "./build/builder.ts";
export type { BuildConfig, BuildPlace } from "./build/options.ts";
export { buildSettings } from "./option-schemas.ts";
export {
  type BuildReport,
  type Changes,
  cleanBuild,
  createBuilder,
  createRenderer,
  type NodeQuery,
  type Page,
  publish,
  type Route,
  type SiteSource,
} from "./public.ts";
export { targetFolder } from "./publish/address.ts";
export type { Alternative, Renderer } from "./renderer.ts";
export { NOT_FOUND } from "./source.ts";
export { createStylesheets, findStylesheet } from "./xsl/index.ts";
