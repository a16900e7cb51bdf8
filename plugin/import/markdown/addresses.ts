/** Finds what was at an address of the imported site. */
import { canonicalPath, caseFoldedPath, percentEncodePath } from "../../format/index.ts";
import type { GeneratedSite } from "./generators/rules.ts";
import { aliasFromUrl } from "./metadata.ts";

/** A file of the imported folder. */
export interface ImportFolderFile {
  path: string;
  real: string;
  /** Set if it is imported as a page. */
  alias?: string;
  formerAliases?: string[];
  /** Where its generator publishes it. */
  url?: string;
}

const DUMMY_ORIGIN = "http://site.invalid";
const hostOf = (url: string) => /\/\/(?:www\.)?([^/?#]*)/i.exec(url)?.[1]?.toLowerCase();

/**
 * Resolves a link as a browser did on the page at `pageUrl`. Returns a URL from the site's root, without its base
 * path, or undefined if the link leaves the site.
 */
export function siteUrlOf(
  link: string,
  pageUrl: string,
  site: GeneratedSite | undefined,
): string | undefined {
  const { origin = "", basePath = "" } = site ?? {};
  const base = DUMMY_ORIGIN + basePath + pageUrl;
  // `{{ site.baseurl }}/a` gives `//a` if the setting is a slash.
  const written = link.replace(/^\/\/(?=[^./]*(?:\/|$))/, "/");
  if (/^(?:[#?{]|$)/.test(written) || !URL.canParse(written, base)) return undefined;
  const url = new URL(written, base);
  const isFull = url.origin !== DUMMY_ORIGIN;
  if (isFull && (!/^https?:/.test(url.protocol) || hostOf(url.href) !== hostOf(origin))) return undefined;
  const path = url.pathname.replace(/\/+/g, "/");
  const start = percentEncodePath(basePath);
  if (`${path}/`.startsWith(`${start}/`)) return (path.slice(start.length) || "/") + url.search + url.hash;
  return isFull ? undefined : path + url.search + url.hash;
}

/** The pages and files of an import by their site paths. A path in another letter case is the last resort. */
export class SiteAddresses {
  readonly #exact = new Map<string, ImportFolderFile>();
  readonly #loose = new Map<string, ImportFolderFile>();
  readonly #prefix: string;

  constructor(files: ImportFolderFile[], prefix: string) {
    this.#prefix = prefix;
    for (const file of files) if (file.alias !== undefined) this.#add(file.alias, file);
    for (const file of files) for (const former of file.formerAliases ?? []) this.#add(former, file);
    for (const file of files) if (file.url !== undefined) this.#add(this.pathOf(file.url), file);
  }

  /** The site path that a URL of the old site has now. */
  pathOf(url: string): string {
    const alias = aliasFromUrl(url);
    return this.#prefix ? canonicalPath(`${this.#prefix}/${alias === "index" ? "" : alias}`) : alias;
  }

  find(url: string): ImportFolderFile | undefined {
    const path = this.pathOf(url);
    return this.#exact.get(path) ?? this.#loose.get(caseFoldedPath(path));
  }

  #add(path: string, file: ImportFolderFile): void {
    if (!this.#exact.has(path)) this.#exact.set(path, file);
    if (!this.#loose.has(caseFoldedPath(path))) this.#loose.set(caseFoldedPath(path), file);
  }
}
