/** Builds a static site, renders nodes through XSL, and publishes a build. `public.ts` is `offprint/site`. */

export type { BuiltPage, SiteBuilder } from "./build/builder.ts";
export type { BuildConfig, BuildPlace, BuildRunOptions } from "./build/options.ts";
export { buildSettings } from "./option-schemas.ts";
export { type BuildReport, cleanBuild, createBuilder, createRenderer, publish } from "./public.ts";
export { targetFolder } from "./publish/address.ts";
export type { Alternative, Renderer } from "./renderer.ts";
export { type Changes, NOT_FOUND, type NodeQuery, type Page, type Route, type SiteSource } from "./source.ts";
export { findStylesheet } from "./xsl/shipped.ts";
export { createStylesheets } from "./xsl/stylesheets.ts";
