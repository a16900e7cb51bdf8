import { posix } from "node:path";
import { canonicalPath, percentEncodePath, UPLOADS_FOLDER, urlOfPath } from "../../format/index.ts";
import { rewriteLinks } from "../../html/index.ts";
import { HTML_FILE_PATTERN, MARKDOWN_FILE_PATTERN } from "../folder.ts";
import type { ImportAsset } from "../item.ts";
import { rewriteMarkdownLinks } from "./syntax.ts";

/** A file of the imported folder. `alias` is set if it is imported as a page. */
export interface ImportFolderFile {
  path: string;
  real: string;
  alias?: string;
}

export interface MarkdownLinkContext {
  /** Finds a file by its relative path. Never finds anything outside the folder. */
  find(path: string): Promise<ImportFolderFile | undefined>;
  /** The folders that a link starting with a slash may be relative to. */
  roots: string[];
  /** Goes before the path of every copied file. */
  prefix?: string;
  /** With a prefix: finds the new alias of the page that had this URL on its own site. */
  aliasForUrl?(url: string): string | undefined;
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

/** Points links to other pages at their aliases, and links to other files at their copies below `/files/`. */
export async function rewritePageLinks(
  body: string,
  page: { path: string; isHtml: boolean; isDraft: boolean },
  { find, roots, prefix = "", aliasForUrl, whyNotCopied }: MarkdownLinkContext,
): Promise<{ body: string; assets: ImportAsset[]; notes: string[] }> {
  const urls = new Set<string>();
  const mapLinks = (map: (url: string) => string | undefined) =>
    page.isHtml ? rewriteLinks(body, (url) => map(url) ?? url) : rewriteMarkdownLinks(body, map);
  mapLinks((url) => void urls.add(url));
  const replacements = new Map<string, string>();
  const assets = new Map<string, ImportAsset>();
  const notes: string[] = [];
  for (const url of urls) {
    const candidates = candidatePaths(url, page.path, roots);
    if (!candidates) continue;
    let target: ImportFolderFile | undefined;
    for (const path of candidates.paths) target ??= await find(path);
    const alias = target ? target.alias : url.startsWith("/") ? aliasForUrl?.(url) : undefined;
    const isAsset =
      target && !MARKDOWN_FILE_PATTERN.test(target.path) && !HTML_FILE_PATTERN.test(target.path);
    const refusal = target && isAsset && alias === undefined && whyNotCopied(target, page.isDraft);
    const leave = (why: string) => notes.push(`the link to ${JSON.stringify(url)} is left as it is${why}.`);
    if (refusal) leave(`, and its file is not copied: ${refusal}`);
    else if (alias !== undefined) replacements.set(url, urlOfPath(alias) + candidates.suffix);
    else if (target && isAsset) {
      const path = posix.join(prefix, target.path);
      const to = path.normalize("NFC").replace(/[<>:"\\|?*%]/g, "_");
      assets.set(to, { from: target.real, to });
      replacements.set(url, `/${UPLOADS_FOLDER}/${percentEncodePath(to)}${candidates.suffix}`);
    } else if (!url.startsWith("/") || posix.extname(candidates.paths[0] ?? "") !== "") {
      leave(`: ${target ? "that page is not being imported" : "the imported folder has no such file"}`);
    }
  }
  const relinked = replacements.size > 0 ? mapLinks((url) => replacements.get(url)) : body;
  return { body: relinked, assets: [...assets.values()], notes };
}
