import { imagesInFields } from "../../format/index.ts";
import { escapeHtml, linksIn } from "../../html/index.ts";
import type { ImportAsset } from "../item.ts";
import { type LinkingPage, type MarkdownLinkContext, rewritePageLinks } from "./links.ts";

type Fields = Record<string, unknown>;

/** Themes put one of these before the name that the front matter gives. */
const THEME_FOLDERS = ["", "/", "/images/", "/img/", "/assets/", "/assets/images/", "/assets/img/"];

function withValueAt(holder: unknown, [key, ...deeper]: string[], value: string): unknown {
  if (key === undefined) return value;
  const inner = withValueAt((holder as Fields)[key], deeper, value);
  return Array.isArray(holder) ? holder.with(Number(key), inner) : { ...(holder as Fields), [key]: inner };
}

/** Points the front matter's featured images at their copies below `/files/`. One that has no file stays as written. */
export async function copyFeaturedImages(given: Fields, page: LinkingPage, context: MarkdownLinkContext) {
  let fields = given;
  const assets: ImportAsset[] = [];
  for (const { keys, url } of imagesInFields(given)) {
    for (const folder of /^(?:\w+:|\/)/.test(url) ? [""] : THEME_FOLDERS) {
      const picture = `<img src="${escapeHtml(folder + url)}">`;
      const copied = await rewritePageLinks(picture, { ...page, isHtml: true }, context);
      if (copied.assets.length === 0) continue;
      fields = withValueAt(fields, keys, linksIn(copied.body)[0] ?? url) as Fields;
      assets.push(...copied.assets);
      break;
    }
  }
  return { fields, assets };
}
