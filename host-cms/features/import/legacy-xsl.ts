import type { LegacyOptions } from "../../../plugin/import/index.ts";
import { createStylesheets, findStylesheet } from "../../../plugin/static-site/index.ts";

/** An XSL import template as a `transform`. Throws at once if it is missing or does not compile. */
export async function xslTransform(
  nameOrPath: string,
  { baseFolder, cacheFolder }: { baseFolder: string; cacheFolder?: string },
): Promise<NonNullable<LegacyOptions["transform"]>> {
  const [stylesheets, file] = [createStylesheets({ cacheFolder }), findStylesheet(nameOrPath, baseFolder)];
  await stylesheets.load(file);
  return async (xhtml, name) => (await stylesheets.load(file)).transform(xhtml, { name }).text;
}
