import { z } from "zod";
import { booleanSchema, textSchema } from "../../../plugin/core/index.ts";
import { canonicalPath } from "../../../plugin/format/index.ts";

const example = '{"folder": "../old-site", "prefix": "old"}';

const source = z.strictObject(
  {
    folder: textSchema,
    prefix: z.string({ error: 'must be a site path such as "old"' }).optional(),
    selector: textSchema.optional(),
    xsl: textSchema.optional(),
    exclude: z
      .array(textSchema, { error: 'must be a list of patterns such as ["drafts", "*.old.html"]' })
      .optional(),
  },
  { error: `must be like ${example}, with no other keys but selector, xsl and exclude` },
);

/** A folder of legacy pages, or one page, and how to read it. Paths are absolute, or relative to the site folder. */
export type LegacySource = z.infer<typeof source>;

export const legacySettings = {
  /** Folders served in place. */
  legacy: z
    .array(
      z.preprocess((value) => (typeof value === "string" ? { folder: value } : value), source),
      { error: `must be a list such as [${example}]` },
    )
    .refine(
      (list) => new Set(list.map(({ prefix = "" }) => canonicalPath(prefix))).size === list.length,
      "must give each folder a prefix of its own",
    )
    .default([]),
  /** Strip navigation and boilerplate from another program's page that is dropped into the archive, as an import does. */
  advancedImport: booleanSchema.default(false),
};
