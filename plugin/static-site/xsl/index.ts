/**
 * XSLT 1.0 to 3.0, confined to given folders. See docs/xsl.md.
 *
 *     const stylesheets = createStylesheets({ cacheFolder });
 *     const print = await stylesheets.load(findStylesheet("print", siteFolder));
 *     const { bytes, mediaType, suffix } = print.transform(xml, { name: "about/team.htm" });
 *
 * SaxonJS is not loaded until a stylesheet is compiled or run.
 */
export type { OutputFormat } from "./output.ts";
export { findStylesheet, shippedStylesheets } from "./shipped.ts";
export {
  createStylesheets,
  type Stylesheet,
  type Stylesheets,
  type StylesheetsOptions,
} from "./stylesheets.ts";
export type { Rendering, TransformOptions } from "./transform.ts";
