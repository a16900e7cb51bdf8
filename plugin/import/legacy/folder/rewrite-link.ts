import { posix } from "node:path";
import { encodePath, urlOfPath } from "../../../format/index.ts";
import { isPageName } from "./file-filter.ts";
import type { FolderInventory } from "./inventory.ts";
import { resolveLegacyLink } from "./resolve-link.ts";

interface LinkSource {
  /** The page that has the link. */
  from: string;
  /** That page's `<base href>`. */
  base?: string;
  /** Assets stay at their old URLs. */
  inPlace: boolean;
}

interface RewrittenLink {
  url: string;
  broken?: boolean;
  /** The file that the link leads to, if that is not a page. */
  asset?: string;
}

/** Turns a link of the old site into the URL of the imported page or asset. */
export function rewriteLegacyLink(
  url: string,
  { from, base, inPlace }: LinkSource,
  { lookup, aliases, forwards }: FolderInventory,
): RewrittenLink {
  const target = resolveLegacyLink(url, from, lookup, aliases.prefix, base);
  if (target.kind === "elsewhere") return { url: target.url };
  if (target.kind === "missing") {
    // Made absolute, so that it still names the same place from the page's new address.
    const path = target.path && posix.join("/", aliases.prefix, target.path);
    return { url: path ? encodePath(path) + target.suffix : url, broken: true };
  }
  const { source, suffix } = target;
  if (isPageName(source)) return { url: urlOfPath(aliases.aliasOf(forwards.get(source) ?? source)) + suffix };
  const copy = aliases.assetPath(source);
  return { url: `/${encodePath(inPlace ? aliases.oldPath(source) : copy)}${suffix}`, asset: source };
}
