import { percentEncodePath } from "../../format/index.ts";
import {
  rewriteCssLinks,
  rewriteDocumentLinks,
  rewriteJsonLinks,
  rewriteXmlLinks,
} from "../../html/index.ts";
import { syntaxOfMediaType } from "../media-types.ts";
import { NOT_FOUND_URL } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import { withoutIndexHtml } from "./file-names.ts";
import { type FragmentLink, isDoubtfulFragment } from "./fragment-links.ts";
import type { InternalLink, LinkGraph } from "./link-graph.ts";
import type { BuildOptions } from "./options.ts";

/** Stands for the site's own origin while links are resolved. */
const DUMMY_ORIGIN = "http://site.invalid";
const NOT_A_PATH = /^\s*(?:[a-z][a-z\d+.-]*:|[/\\]{2}|#|$)/i;
const SIMPLE_PATH = /^(?:\/[\w-][\w.-]*)*\/?$/;

/**
 * A server shows the 404 page at any depth, but opened from disk it is at the top. Without a base URL its
 * links are relative, so this script sets `<base>` when a server shows it in place of a missing page.
 */
const SET_BASE_SCRIPT =
  '<script>if(location.protocol!="file:"&&!location.pathname.endsWith("/404.html"))' +
  'document.head.append(Object.assign(document.createElement("base"),{href:"/"}))</script>';

/** Resolves `link` against `base`, to a canonical site path with its query. Undefined for an external link. */
export function resolveSiteUrl(link: string, base = "/"): string | undefined {
  if (SIMPLE_PATH.test(link) && link !== "") return link;
  if (!URL.canParse(link, DUMMY_ORIGIN + base)) return undefined;
  const { origin, pathname, search } = new URL(link, DUMMY_ORIGIN + base);
  return origin === DUMMY_ORIGIN ? percentEncodePath(decodeUrlPath(pathname)) + search : undefined;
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
export function linkToBuiltFiles(
  text: string,
  { url, file, type }: { url: string; file: string; type: string },
  graph: LinkGraph,
  { links: style, baseUrl }: Pick<BuildOptions, "links" | "baseUrl">,
): { text: string; links: InternalLink[]; fragments?: FragmentLink[] } {
  const kind = syntaxOfMediaType(type);
  const folder = percentEncodePath(file.slice(0, file.lastIndexOf("/") + 1));
  // Feeds and sitemaps are read elsewhere, so they need absolute links.
  const isFeed = kind === "xml" && type !== "image/svg+xml";
  const root = style === "absolute" || isFeed || url === NOT_FOUND_URL ? baseUrl : undefined;
  const links = new Set<InternalLink>();
  const fragments: FragmentLink[] = [];
  let base: string | undefined = url;

  const map = (written: string): string => {
    // A full address on this site, such as a canonical link's, stays a full address.
    const isFull = baseUrl !== undefined && written.startsWith(baseUrl);
    const path = isFull ? written.slice(baseUrl.length - 1) : written;
    if (kind === "html" && path[0] === "#" && base === url && isDoubtfulFragment(text, path.slice(1)))
      fragments.push(["", path.slice(1)]);
    if (base === undefined || (path[0] !== "/" && NOT_A_PATH.test(path))) return written;
    const cut = path.indexOf("#");
    const target = resolveSiteUrl(cut < 0 ? path : path.slice(0, cut), base);
    if (target === undefined) return written;
    const link = graph.get(target);
    links.add(link);
    if (cut >= 0 && kind === "html") fragments.push([link.url, path.slice(cut + 1)]);
    if (link.href === undefined || style === "unchanged") return written;
    const start = isFull ? baseUrl : root;
    const href = start ? start + withoutIndexHtml(link.href) : relativeHref(folder, link.href);
    return cut < 0 ? href : href + path.slice(cut);
  };
  const rebase = (href: string): boolean => {
    base = resolveSiteUrl(href, url);
    return base !== undefined && style !== "unchanged";
  };

  let result = text;
  if (kind === "html") result = rewriteDocumentLinks(text, map, rebase);
  else if (kind === "css") result = rewriteCssLinks(text, map);
  else if (kind === "xml") result = rewriteXmlLinks(text, map);
  else if (kind === "json") result = rewriteJsonLinks(text, map);
  if (url === NOT_FOUND_URL && style === "relative" && !root)
    result = result.replace(/<head(?:\s[^>]*)?>(?:\s*<meta charset[^>]*>)?/i, `$&${SET_BASE_SCRIPT}`);
  // Copied, since a string cut from a page keeps the whole page in memory.
  const copied = fragments.length > 0 ? structuredClone(fragments) : undefined;
  return { text: result, links: [...links], fragments: copied };
}
