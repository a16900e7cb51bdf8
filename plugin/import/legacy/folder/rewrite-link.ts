import { posix } from "node:path";
import { percentEncodePath, urlOfPath } from "../../../format/index.ts";
import { isLegacyPageName } from "./file-filter.ts";
import type { LegacyInventory } from "./inventory.ts";
import { fileNameWithoutQuery } from "./mirror-names.ts";
import { resolveLegacyLink } from "./resolve-link.ts";

/**
 * Turns a link in the page `from`, whose `<base href>` is `base`, into the URL of the imported page or asset. With
 * `inPlace`, assets stay at their old URLs. `asset` is the file that the link leads to, if that is not a page.
 */
export function rewriteLegacyLink(
  url: string,
  { from, base, inPlace }: { from: string; base?: string; inPlace: boolean },
  { pages, lookup, aliases, forwards, prescans, nonPages }: LegacyInventory,
): { url: string; broken?: boolean; asset?: string } {
  // A gallery's script shows the page that is named like the picture, as in `javascript:show('pond.jpg')`.
  const stem = /^\s*javascript:.*?["']([^"'/]+)\.\w{3,4}["']/i.exec(url)?.[1];
  const [named, other] = stem
    ? pages.filter((page) => page.includes(stem) && posix.parse(page).name === stem)
    : [];
  if (named && !other) return { url: urlOfPath(aliases.aliasOf(named)) };
  const target = resolveLegacyLink(url, from, lookup, aliases.prefix, base);
  if (target.kind === "elsewhere") return { url: target.url };
  if (target.kind === "missing") {
    // Made absolute, so that it still names the same place from the page's new address.
    const path = target.path && posix.join("/", aliases.prefix, target.path);
    return { url: path ? percentEncodePath(path) + target.suffix : url, broken: true };
  }
  const { source, suffix } = target;
  if (prescans.has(source) || (isLegacyPageName(source) && !nonPages.has(source)))
    return { url: urlOfPath(aliases.aliasOf(forwards.get(source) ?? source)) + suffix };
  const copy = aliases.assetPath(source);
  return {
    url: `/${percentEncodePath(inPlace ? fileNameWithoutQuery(aliases.oldPath(source)) : copy)}${suffix}`,
    asset: source,
  };
}
