import { z } from "zod";
import { flag, someOf, text, wholeNumber } from "../../../plugin/core/index.ts";
import { buildSettings } from "../../../plugin/static-site/index.ts";

export const staticSiteSettings = {
  buildFolder: text.default("public"),
  buildLayout: buildSettings.layout,
  buildLinks: buildSettings.links,
  minify: buildSettings.minify,
  serverRules: buildSettings.serverRules,
  rebuildOn: someOf(["save", "request"]),
  /** The interval between full rebuilds. 0 is never. */
  rebuildSeconds: wholeNumber(0, 604_800).default(0),
  /** Mixed mode: the server answers from built files while they are current. */
  serveBuilt: flag.default(false),
  /** XSL stylesheets: the name of a built-in one, or a path. */
  renderings: z.array(text, { error: 'must be a list such as ["print", "xsl/mine.xsl"]' }).default([]),
  publishTarget: text.optional(),
  publishRegion: text.optional(),
  publishEndpoint: text.optional(),
  publishCaFile: text.optional(),
};
