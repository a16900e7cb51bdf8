import { posix } from "node:path";
import { canonicalPath, percentEncodePath, UPLOADS_FOLDER, urlOfPath } from "../../format/index.ts";
import { rewriteLinks } from "../../html/index.ts";
import { HTML_FILE_PATTERN, MARKDOWN_FILE_PATTERN } from "../folder.ts";
import type { ImportAsset } from "../item.ts";
import { type ImportFolderFile, type SiteAddresses, siteUrlOf } from "./addresses.ts";
import type { GeneratedSite } from "./generators/rules.ts";
import { rewriteMarkdownLinks } from "./syntax.ts";

export interface MarkdownLinkContext {
  /** Finds a file by its relative path. Never finds anything outside the folder. */
  find(path: string): Promise<ImportFolderFile | undefined>;
  /** The folders that a link starting with a slash may be relative to. */
  roots: string[];
  /** Goes before the path of every copied file. */
  prefix?: string;
  addresses: SiteAddresses;
  /** Whether Offprint lists pages at a site path, or will redirect it to such a list. */
  isListPath(path: string): boolean;
  /** Why a file must not be copied to the uploads, even though a page links to it. */
  whyNotCopied(target: ImportFolderFile, isForDraft: boolean): string | undefined;
}

const REFERENCE_TAG = /^\{[{%][<%]? *(ref|relref|link|post_url) +"?([^"]+?)"? *[>%]\}\}?(.*)$/;
const NOT_A_PATH = /^(?:[a-z][a-z\d+.-]*:|\/\/|[#?{]|$)/i;

/** The file paths that a link may mean, likeliest first. `suffix` is its query and fragment. */
function candidatePaths(url: string, from: string, roots: string[]) {
  const [, tag, named, tail] = REFERENCE_TAG.exec(url) ?? [];
  const target = tag ? `${tag === "post_url" ? "_posts/" : ""}${named}${tail}` : url;
  if (NOT_A_PATH.test(target)) return undefined;
  const cut = target.search(/[?#]|$/);
  const path = canonicalPath(target.slice(0, cut).replaceAll("\\", "/"));
  const near = posix.dirname(from);
  const bases = target.startsWith("/") ? roots : tag ? [near, ...roots] : [near];
  const paths = bases
    .map((base) => posix.join(base, path))
    .flatMap((file) => [
      file,
      `${file.replace(/\.html?$/i, "")}.md`,
      `${file}.markdown`,
      ...["index.md", "_index.md"].map((index) => posix.join(file, index)),
    ]);
  return { paths, suffix: target.slice(cut).replace(/[\s()<>"']/g, percentEncodePath) };
}

export interface LinkingPage {
  path: string;
  isHtml: boolean;
  isDraft: boolean;
  /** Where its generator publishes it. */
  url?: string;
  site?: GeneratedSite;
}

/** The copy of a file. If the file is public, its old address redirects there. */
export function assetOf(
  { path, real, url }: ImportFolderFile,
  { prefix = "", addresses }: MarkdownLinkContext,
) {
  const to = posix
    .join(prefix, path)
    .normalize("NFC")
    .replace(/[<>:"\\|?*%]/g, "_");
  return { from: real, to, ...(url !== undefined && { oldPath: addresses.pathOf(url) }) };
}

/** A link means what it meant on the generator's site. If nothing was there, it may name a source file. */
async function resolveLink(
  url: string,
  page: LinkingPage,
  { find, roots, addresses, isListPath }: MarkdownLinkContext,
) {
  const siteUrl =
    page.url !== undefined || /^\/(?!\/)/.test(url) ? siteUrlOf(url, page.url ?? "/", page.site) : undefined;
  const asFile = candidatePaths(
    NOT_A_PATH.test(url) || url[0] === "/" ? (siteUrl ?? url) : url,
    page.path,
    roots,
  );
  if (!asFile) return undefined;
  // Old sites put `site.baseurl` before `post_url`, which has added it by itself since Jekyll 4.
  const spellings = siteUrl === undefined ? [] : [siteUrl, siteUrlOf(siteUrl, "/", page.site) ?? siteUrl];
  const atAddress = spellings.map((each) => addresses.find(each)).find(Boolean);
  // The file at the address of a feed is only its template.
  if (siteUrl && page.url && atAddress?.alias === undefined && isListPath(addresses.pathOf(siteUrl)))
    return { siteUrl, suffix: asFile.suffix };
  let target = page.url === undefined ? undefined : atAddress;
  for (const path of asFile.paths) target ??= await find(path);
  return { target: target ?? atAddress, siteUrl, suffix: asFile.suffix };
}

/** Points links to other pages at their aliases, and links to other files at their copies below `/files/`. */
export async function rewritePageLinks(
  body: string,
  page: LinkingPage,
  context: MarkdownLinkContext,
): Promise<{ body: string; assets: ImportAsset[]; notes: string[] }> {
  const urls = new Set<string>();
  const mapLinks = (map: (url: string) => string | undefined) =>
    page.isHtml ? rewriteLinks(body, (url) => map(url) ?? url) : rewriteMarkdownLinks(body, map);
  mapLinks((url) => void urls.add(url));
  const replacements = new Map<string, string>();
  const assets = new Map<string, ImportAsset>();
  const notes: string[] = [];
  for (const url of urls) {
    const link = await resolveLink(url, page, context);
    if (!link) continue;
    const { target, siteUrl, suffix } = link;
    if (target?.alias !== undefined) replacements.set(url, urlOfPath(target.alias) + suffix);
    else if (target && !MARKDOWN_FILE_PATTERN.test(target.path) && !HTML_FILE_PATTERN.test(target.path)) {
      const refusal = context.whyNotCopied(target, page.isDraft);
      if (refusal) {
        notes.push(
          `the link to ${JSON.stringify(url)} is left as it is, and its file is not copied: ${refusal}.`,
        );
        continue;
      }
      const asset = assetOf(page.isDraft ? { ...target, url: undefined } : target, context);
      assets.set(asset.to, asset);
      replacements.set(url, `/${UPLOADS_FOLDER}/${percentEncodePath(asset.to)}${suffix}`);
    } else {
      const path = siteUrl === undefined ? undefined : context.addresses.pathOf(siteUrl);
      const isList = path !== undefined && page.url !== undefined && context.isListPath(path);
      // A full address may lead to a part of the old host that is not this site.
      if (!isList && NOT_A_PATH.test(url) && siteUrl !== undefined) continue;
      // An alias has no slash at its end, so a relative link would lead somewhere else from there.
      if (path !== undefined && page.url !== undefined) replacements.set(url, urlOfPath(path) + suffix);
      if (isList || (page.url === undefined && url[0] === "/" && !/\.\w+(?:[?#]|$)/.test(url))) continue;
      const why = target ? "that page is not being imported" : "the imported folder has no such file";
      notes.push(
        `the link to ${JSON.stringify(url)} leads nowhere: ${why}. Correct it, or add what it leads to.`,
      );
    }
  }
  const relinked = replacements.size > 0 ? mapLinks((url) => replacements.get(url)) : body;
  return { body: relinked, assets: [...assets.values()], notes };
}
