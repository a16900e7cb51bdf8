import { encodePath } from "../../format/index.ts";
import {
  rewriteCssLinks,
  rewriteDocumentLinks,
  rewriteJsonLinks,
  rewriteXmlLinks,
} from "../../html/index.ts";
import { kindOf } from "../media-types.ts";
import { NOT_FOUND } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import type { Link, LinkBook } from "./link-book.ts";
import { addressOf } from "./names.ts";
import type { BuildOptions } from "./options.ts";

/** Stands for the site's own origin while links are resolved. */
const HOME = "http://site.invalid";
const ELSEWHERE = /^\s*(?:[a-z][a-z\d+.-]*:|[/\\]{2}|#|$)/i;
const PLAIN = /^(?:\/[\w-][\w.-]*)*\/?$/;

/**
 * A server shows the 404 page at any depth, but opened from disk it is at the top. Without a base URL its
 * links are relative, so this script sets `<base>` when a server shows it in place of a missing page.
 */
const FIND_ROOT =
  '<script>if(location.protocol!="file:"&&!location.pathname.endsWith("/404.html"))' +
  'document.head.append(Object.assign(document.createElement("base"),{href:"/"}))</script>';

/** Resolves `link` against `base`, to a canonical site path with its query. Undefined for an external link. */
export function siteUrl(link: string, base = "/"): string | undefined {
  if (PLAIN.test(link) && link !== "") return link;
  if (!URL.canParse(link, HOME + base)) return undefined;
  const { origin, pathname, search } = new URL(link, HOME + base);
  return origin === HOME ? encodePath(decodeUrlPath(pathname)) + search : undefined;
}

/** `href` as seen from `folder`. Both start at the root of the build, and `folder` is empty or ends in a slash. */
function relativeHref(folder: string, href: string): string {
  let up = "";
  let shared = folder;
  while (!href.startsWith(shared)) {
    shared = shared.slice(0, shared.lastIndexOf("/", shared.length - 2) + 1);
    up += "../";
  }
  return up + href.slice(shared.length);
}

/** Points a document's internal links at the build's files, and lists them. Broken ones stay as written. */
export function linkPage(
  text: string,
  { url, file, type }: { url: string; file: string; type: string },
  book: LinkBook,
  { links: style, baseUrl }: Pick<BuildOptions, "links" | "baseUrl">,
): { text: string; links: Link[] } {
  const kind = kindOf(type);
  const folder = encodePath(file.slice(0, file.lastIndexOf("/") + 1));
  // Feeds and sitemaps are read elsewhere, so they need absolute links.
  const travels = kind === "xml" && type !== "image/svg+xml";
  const root = style === "absolute" || travels || url === NOT_FOUND ? baseUrl : undefined;
  const links = new Set<Link>();
  let base: string | undefined = url;

  const map = (written: string): string => {
    // A full address on this site, such as a canonical link's, stays a full address.
    const isFull = baseUrl !== undefined && written.startsWith(baseUrl);
    const path = isFull ? written.slice(baseUrl.length - 1) : written;
    if (base === undefined || (path[0] !== "/" && ELSEWHERE.test(path))) return written;
    const cut = path.indexOf("#");
    const target = siteUrl(cut < 0 ? path : path.slice(0, cut), base);
    if (target === undefined) return written;
    const link = book.get(target);
    links.add(link);
    if (link.href === undefined || style === "unchanged") return written;
    const start = isFull ? baseUrl : root;
    const href = start ? start + addressOf(link.href) : relativeHref(folder, link.href);
    return cut < 0 ? href : href + path.slice(cut);
  };
  const rebase = (href: string): boolean => {
    base = siteUrl(href, url);
    return base !== undefined && style !== "unchanged";
  };

  let result = text;
  if (kind === "html") result = rewriteDocumentLinks(text, map, rebase);
  else if (kind === "css") result = rewriteCssLinks(text, map);
  else if (kind === "xml") result = rewriteXmlLinks(text, map);
  else if (kind === "json") result = rewriteJsonLinks(text, map);
  if (url === NOT_FOUND && style === "relative" && !root)
    result = result.replace(/<head(?:\s[^>]*)?>(?:\s*<meta charset[^>]*>)?/i, `$&${FIND_ROOT}`);
  return { text: result, links: [...links] };
}
