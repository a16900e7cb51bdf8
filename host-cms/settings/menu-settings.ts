/** The `menu` and `sectionMenus` settings. Each error message completes a sentence that starts with the key. */
import { z } from "zod";
import type { MenuItem, SectionMenu } from "../../plugin/core/index.ts";
import { textSchema } from "../../plugin/core/index.ts";
import { guessedUrl, MENU_URL } from "./menu-addresses.ts";

const LIST = 'must be a list of paths such as ["about", "tags/news"]';
const ENTRY = 'must be a path such as "about", or an entry such as {"label": "About us", "path": "about"}';

const urlSchema = textSchema
  .transform((url) => (url.startsWith("/") ? url : (guessedUrl(url) ?? url)))
  .refine((url) => MENU_URL.test(url), "must start with https://, http://, mailto:, tel: or /");

const entrySchema = z
  .strictObject(
    {
      label: textSchema.optional(),
      path: textSchema.optional(),
      url: urlSchema.optional(),
      children: z.lazy(() => menuSchema).optional(),
    },
    { error: ENTRY },
  )
  .refine(({ path, url }) => !path || !url, 'must have a "path" or a "url", and only one of them')
  .refine(({ path, url, label }) => path || url || label, 'must have a "label", a "path" or a "url"');

/** Not a union, whose error would not say which part of an entry is wrong. */
const itemSchema = z.unknown().transform((input, context): MenuItem => {
  const result = (typeof input === "string" ? textSchema : entrySchema).safeParse(input, {
    reportInput: true,
  });
  for (const { path, message, input } of result.error?.issues ?? [])
    context.issues.push({ code: "custom", path, message, input });
  return result.data ?? z.NEVER;
});

export const menuSchema: z.ZodType<MenuItem[]> = z.array(itemSchema, { error: LIST });

export const sectionMenusSchema: z.ZodType<SectionMenu[]> = z.array(
  z.strictObject(
    { label: textSchema.optional(), paths: z.array(textSchema, { error: LIST }), menu: menuSchema },
    { error: 'must be like {"paths": ["trips"], "menu": ["trips/alps"]}' },
  ),
  { error: 'must be a list such as [{"paths": ["trips"], "menu": ["trips/alps"]}]' },
);
