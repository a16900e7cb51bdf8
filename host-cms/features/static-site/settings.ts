import { z } from "zod";
import { booleanSchema, enumListSchema, integerSchema, textSchema } from "../../../plugin/core/index.ts";
import { buildSettingSchemas } from "../../../plugin/static-site/index.ts";

export const staticSiteSettings = {
  buildFolder: textSchema.default("public"),
  buildLayout: buildSettingSchemas.layout,
  buildLinks: buildSettingSchemas.links,
  minify: buildSettingSchemas.minify,
  serverRules: buildSettingSchemas.serverRules,
  rebuildOn: enumListSchema(["save", "request"]),
  /** The interval between full rebuilds. 0 is never. */
  rebuildSeconds: integerSchema(0, 604_800).default(0),
  /** Mixed mode: the server answers from built files while they are current. */
  serveBuilt: booleanSchema.default(false),
  /** XSL stylesheets: the name of a built-in one, or a path. */
  renderings: z.array(textSchema, { error: 'must be a list such as ["print", "xsl/mine.xsl"]' }).default([]),
  publishTarget: textSchema.optional(),
  publishRegion: textSchema.optional(),
  publishEndpoint: textSchema.optional(),
  publishCaFile: textSchema.optional(),
};
