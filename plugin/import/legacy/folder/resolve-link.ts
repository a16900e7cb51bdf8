import { posix } from "node:path";
import { caseFoldedPath, percentDecodeFully, percentEncodePath } from "../../../format/index.ts";
import { queryAddressesFor } from "../../old-addresses.ts";
import { byAliasPriority, isIndexPage } from "./aliases.ts";
import { isLegacyPageName, withoutPageSuffix } from "./file-filter.ts";
import { languageIndexPages } from "./language-indexes.ts";
import {
  addressesOfSavedFile,
  addressOfSavedUrl,
  aliasOfSavedUrl,
  fileNameWithoutQuery,
  type SiteMirror,
  urlInFileName,
} from "./mirror-names.ts";

/** Finds the file for a URL path that is relative to the folder. */
export interface LegacyFileLookup {
  (path: string): string | undefined;
  /** Where the site was, as `example.org/~ann/`. A full URL below one of these may name a file of the folder. */
  homes?: string[];
  /** Whether a mirror saved this file for a URL with a query. */
  hasQuery?: (source: string) => boolean;
}

type ResolvedLink =
  | { kind: "file"; source: string; suffix: string }
  /** `path` is where the file would have been, relative to the folder. */
  | { kind: "missing"; path?: string; suffix: string }
  | { kind: "elsewhere"; url: string };

/** Finds files as a lenient server did: in any letter case, a folder by its index, and a page without its suffix. */
export function createLegacyFileLookup(
  pages: string[],
  assets: string[],
  otherNames: [string, string][] = [],
  mirror?: SiteMirror,
): LegacyFileLookup {
  const exact = new Map<string, string>();
  const loose = new Map<string, string>();
  const add = (path: string, source: string) => {
    if (!exact.has(path)) exact.set(path, source);
    if (!loose.has(caseFoldedPath(path))) loose.set(caseFoldedPath(path), source);
  };
  const ranked = [...pages].sort(byAliasPriority);
  for (const source of [...pages, ...assets]) add(source, source);
  const urls = [...(mirror?.urls ?? [])];
  for (const [source, url] of urls) add(addressOfSavedUrl(url) ?? source, source);
  const indexes = [...ranked, ...assets.filter(isLegacyPageName)].filter(isIndexPage);
  for (const source of indexes) add(posix.dirname(source).replace(/^\.$/, ""), source);
  for (const [path, source] of otherNames) add(path, source);
  for (const source of ranked) add(withoutPageSuffix(source), source);
  for (const [folder, source] of languageIndexPages(pages)) add(folder, source);
  // A mirror may have a picture only as `a.png?w=300`, or a site's front page only as `index.php`.
  for (const [source, url] of urls) {
    if (!url.query) add(aliasOfSavedUrl(url).replace(/^index$/, ""), source);
    else
      for (const path of [...addressesOfSavedFile(source), fileNameWithoutQuery(source)]) add(path, source);
  }
  const find = (path: string) => exact.get(path) ?? loose.get(caseFoldedPath(path));
  const root = mirror?.root ?? "";
  const belowRoot = (path: string) => find(`${root}${path}`.replace(/\/(?:index(?=\?)|$)/, ""));
  const hasQuery = (source: string) => Boolean(mirror?.urls.get(source)?.query);
  return Object.assign((path: string) => (root && belowRoot(path)) || find(path), { hasQuery });
}

/** Percent-decodes once: as UTF-8, or else as the Latin-1 that old pages used. */
function decodeOnce(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  }
}

const fromRoot = (path: string) => posix.normalize(`/${path}`).replace(/^\/|\/$/g, "");

/** The folder may once have been at `/~ann/` or `C:\site\`, so this drops leading segments until a file is found. */
function underAnyRoot(path: string, lookup: LegacyFileLookup): string | undefined {
  const segments = fromRoot(path).split("/");
  for (let from = 0; from < Math.min(segments.length, 12); from++) {
    const rest = segments.slice(from).join("/");
    // Every folder has an index, so a match on `index.html` or a folder alone proves nothing.
    const source = from > 0 && !/\.\w+$/.test(rest) ? undefined : lookup(rest);
    if (source !== undefined && (from === 0 || !isIndexPage(rest) || rest.includes("/"))) return source;
  }
  return undefined;
}

/** A full URL on the site's former home, as a path from that home. */
function belowHome(url: string, homes: string[] = []): string | undefined {
  const plain = (text: string) => text.replace(/^(?:https?:)?\/\//i, "").replace(/^www\./i, "");
  const rest = plain(url).replace(/^[^/]*$/, "$&/");
  const home = homes.map(plain).find((each) => rest.toLowerCase().startsWith(each.toLowerCase()));
  return home === undefined ? undefined : rest.slice(home.length);
}

/** Finds what a link in the page `from` leads to. `base` is that page's `<base href>`. */
export function resolveLegacyLink(
  written: string,
  from: string,
  files: LegacyFileLookup,
  prefix: string,
  base?: string,
): ResolvedLink {
  const url = written.trim().replace(/[\t\r\n]/g, "");
  const cut = url.search(/[?#]|$/);
  const suffix = url.slice(cut);
  const raw = url.slice(0, cut).replaceAll("\\", "/");
  const onDisk = /^(?:file:|[a-z]:\/)/i.test(raw);
  // In a mirror, the query chooses among files.
  const withQuery = (path: string) =>
    queryAddressesFor(`/${percentEncodePath(path)}${suffix}`)
      .map((address) => files(address))
      .find(Boolean);
  const lookup = (path: string) => (suffix.startsWith("?") && withQuery(path)) || files(path);
  const file = (source: string): ResolvedLink => {
    return { kind: "file", source, suffix: files.hasQuery?.(source) ? suffix.replace(/^[^#]*/, "") : suffix };
  };
  if (raw === "" || (!onDisk && /^(?:[a-z][a-z\d+.-]*:|\/\/)/i.test(raw))) {
    const own = raw === "" ? undefined : belowHome(raw, files.homes);
    const here = raw === "" && suffix.startsWith("?") && (urlInFileName(from)?.path ?? from);
    const source = here
      ? (withQuery(here) ?? withQuery(withoutPageSuffix(here)))
      : own !== undefined && lookup(fromRoot(decodeOnce(own)));
    return source ? file(source) : { kind: "elsewhere", url: written };
  }

  if (base && /^https?:\/\//i.test(base) && !onDisk && URL.canParse(raw, base)) {
    const { pathname, href } = new URL(raw, base);
    const nearby = raw.startsWith("/")
      ? undefined
      : lookup(fromRoot(posix.join(posix.dirname(from), decodeOnce(raw))));
    const source = underAnyRoot(decodeOnce(pathname), lookup) ?? nearby;
    return source === undefined ? { kind: "elsewhere", url: href + suffix } : file(source);
  }
  if (onDisk || raw.startsWith("/")) {
    const path = fromRoot(decodeOnce(raw));
    const below = `${path}/`.startsWith(`${prefix}/`) ? lookup(path.slice(prefix.length + 1)) : undefined;
    const source = below ?? underAnyRoot(path, lookup);
    return source === undefined ? { kind: "missing", suffix } : file(source);
  }
  const start =
    base && !/^[a-z]+:/i.test(base) ? posix.resolve("/", posix.dirname(from), `${base}x`).slice(1) : from;
  const [path = "", ...others] = [decodeOnce(raw), raw, percentDecodeFully(raw)].map((each) =>
    posix.join(posix.dirname(start), each),
  );
  for (const each of [path, ...others]) {
    // A link that climbs out of the folder may come back in by the folder's own name.
    const source = each.startsWith("../") ? underAnyRoot(each, lookup) : lookup(fromRoot(each));
    if (source !== undefined) return file(source);
  }
  return { kind: "missing", path, suffix };
}
