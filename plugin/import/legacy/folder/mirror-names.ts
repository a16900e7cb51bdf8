/** wget and HTTrack save a URL under a file name that differs from it. This works out the URL again. */
import { posix } from "node:path";
import { canonicalPath, percentDecodeFully, percentEncodePath, slugOf } from "../../../format/index.ts";
import { oldAddressOf } from "../../old-addresses.ts";

/** A decoded path, and a query as the file's name has it. */
export interface SavedUrl {
  path: string;
  query: string;
}

/** wget keeps the `?` in a file's name, or on Windows writes `@`. */
const QUERY_IN_NAME = /^((?:.*\/)?[^/?@]*)(?:\?|(?:@|%3F)(?=[\w-]+=))([^/]+)$/s;
const SCRIPT_SUFFIX = /\.(?:php\d?|phtml|aspx?|jsp|cfm|cgi|pl|do)$/i;
const PAGE_SUFFIX = /\.[sx]?html?$/i;
/** Parameters whose value is the page's name, as in `index.php?q=about/us` or `?title=Main_Page`. */
const NAMING_PARAMETER = /^(?:q|title|page|pagename|name|path)=(?!\d+$|node\/\d+$)(.+)$/i;
/** wget saves `/events` as `events.1.html` if it has already made the folder `events`. */
export const NUMBERED_COPY = /^(.+)\.1(?:\.html)?$/;
const HOST_NAME = /^(?:[\w-]+\.)+[a-z]{2,}(?:[:_+]\d+)?$|^(?:localhost|[\d.]{7,})(?:[:_+]\d+)?$/i;

/** `index.html?p=7.html` was `index.html?p=7`. The last suffix is one that `wget -E` added. */
export function urlInFileName(source: string): SavedUrl | undefined {
  const [, path, query] = QUERY_IN_NAME.exec(source) ?? [];
  return path === undefined || !query ? undefined : { path, query: query.replace(/\.(?:html|css)$/, "") };
}

/** The URL of a page whose HTTrack comment names `original`, such as `example.org/view.php?id=3`. */
export function urlInHttrackComment(source: string, original: string): SavedUrl {
  const [, name = "", query = ""] = /^[^/?]*(?:[^?]*\/)?([^/?]*)\??(.*)/s.exec(original) ?? [];
  return { path: posix.join(posix.dirname(source), percentDecodeFully(name) || "index.html"), query };
}

export function addressOfSavedUrl({ path, query }: SavedUrl): string | undefined {
  return oldAddressOf(`/${percentEncodePath(path)}?${query}`);
}

export const hasScriptSuffix = (path: string): boolean => SCRIPT_SUFFIX.test(path);

/** An alias for a saved URL: `node?page=2` gives `node/page-2`, and `index.php?q=about` gives `about`. */
export function aliasOfSavedUrl({ path, query }: SavedUrl): string {
  const stem = path.replace(SCRIPT_SUFFIX, "").replace(PAGE_SUFFIX, "");
  const parameters = query.split("&").filter(Boolean).map(percentDecodeFully).sort();
  const name = parameters.length === 1 ? NAMING_PARAMETER.exec(parameters[0] ?? "")?.[1] : undefined;
  const last = name
    ? name.replace(PAGE_SUFFIX, "").split("/").map(slugOf).join("/")
    : slugOf(parameters.join(" "));
  return canonicalPath(`${stem.replace(/(?:^|\/)(?:index|default)$/i, "")}/${last}`) || "index";
}

/** A name that keeps a file's type: `a.png?w=300` gives `a-w-300.png`. */
export function fileNameWithoutQuery(source: string): string {
  const url = urlInFileName(source);
  if (!url) return source;
  const { dir, name, ext } = posix.parse(url.path);
  return posix.join(dir, `${name}-${slugOf(percentDecodeFully(url.query))}${ext}`);
}

/**
 * Both programs put a site into a folder named after its host. This gives that folder, with a slash, if the
 * pages are all in such folders. Of several, it is the one with the most pages.
 */
export function hostFolderOf(pages: string[]): string {
  const counts = new Map<string, number>();
  for (const page of pages) {
    const [top = "", below] = page.split("/");
    if (below === undefined || !HOST_NAME.test(top)) return "";
    counts.set(top, (counts.get(top) ?? 0) + 1);
  }
  const [[host] = []] = [...counts].sort(([, one], [, other]) => other - one);
  return host && pages.some((page) => page.startsWith(`${host}/index.`)) ? `${host}/` : "";
}

/** What a folder's files were on the site that it was copied from. */
export interface SiteMirror {
  /** The subfolder that was the site's root, with a slash, or "". */
  root: string;
  /** The URL of each file whose name is not its URL, from the folder. */
  urls: Map<string, SavedUrl>;
}

const foldersAbove = (path: string): string[] =>
  [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));

export function describeMirror(
  pages: Map<string, { mirroredFrom?: string }>,
  assets: string[],
  listing?: string,
) {
  const urls = new Map<string, SavedUrl>();
  for (const source of [...pages.keys(), ...assets]) {
    const original = pages.get(source)?.mirroredFrom;
    const url = original ? urlInHttrackComment(source, original) : urlInFileName(source);
    if (url && (url.query || url.path !== source)) urls.set(source, url);
  }
  // Elsewhere, `a.php.html` may be a listing of the program `a.php`.
  for (const source of urls.size > 0 ? pages.keys() : []) {
    const path = source.replace(/\.html$/, "");
    if (!urls.has(source) && hasScriptSuffix(path)) urls.set(source, { path, query: "" });
  }
  const folders = new Set(urls.size > 0 ? [...pages.keys(), ...assets].flatMap(foldersAbove) : []);
  for (const source of urls.size > 0 ? pages.keys() : []) {
    const path = NUMBERED_COPY.exec(source)?.[1];
    if (path && folders.has(path) && !pages.has(`${path}/index.html`)) urls.set(source, { path, query: "" });
  }
  return {
    root: hostFolderOf([...pages.keys()].filter((page) => page !== listing)),
    urls,
  } satisfies SiteMirror;
}

/** The other old addresses of a file that was saved under this path: `a.png?w=300` was also `a.png`. */
export function addressesOfSavedFile(path: string): string[] {
  const url = urlInFileName(path);
  if (!url) return /\/index\.html?$/i.test(path) ? [posix.dirname(path)] : [];
  const isStatic = /\.\w+$/.test(url.path) && !PAGE_SUFFIX.test(url.path) && !hasScriptSuffix(url.path);
  return [addressOfSavedUrl(url) ?? [], isStatic ? url.path : []].flat();
}
