import { posix } from "node:path";
import { canonicalPath, encodePath, UPLOADS, urlOfPath } from "../../format/index.ts";
import { HTML_FILE, MARKDOWN_FILE } from "../folder.ts";
import type { Asset } from "../item.ts";
import { mapHtmlLinks } from "./html-source.ts";
import { mapDestinations } from "./syntax.ts";

/** A file of the imported folder. A page that is being imported has an alias. */
export interface Target {
  path: string;
  real: string;
  alias?: string | undefined;
}

export interface Surroundings {
  /** The file at a path relative to the folder. Nothing outside the folder is ever found. */
  find(path: string): Promise<Target | undefined>;
  /** The folders that a path starting with a slash may mean. */
  roots: string[];
  /** Goes before the path of every copied file. */
  prefix?: string | undefined;
  /** The alias of the imported page that had this path on its own site, where the prefix has moved it. */
  moved?: ((url: string) => string | undefined) | undefined;
  /** Why a file must not be among the uploads, even though a page links to it. */
  whyNotCopied(target: Target, isForDraft: boolean): string | undefined;
}

const REFERENCE = /^\{[{%][<%]? *(ref|relref|link|post_url) +"?([^"]+?)"? *[>%]\}\}?(.*)$/;
const ELSEWHERE = /^(?:[a-z][a-z\d+.-]*:|\/\/|[#?{]|$)/i;

/** The paths that a link may mean, likeliest first, and its query and fragment. */
function meaningsOf(url: string, from: string, roots: string[]) {
  const [, tag, named, tail] = REFERENCE.exec(url) ?? [];
  const target = tag ? `${tag === "post_url" ? "_posts/" : ""}${named}${tail}` : url;
  if (ELSEWHERE.test(target)) return undefined;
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
  return { paths, rest: target.slice(cut).replace(/[\s()<>"']/g, encodePath) };
}

/** Makes links to other pages site paths, and links to other files paths below `/files/`. */
export async function relink(
  body: string,
  page: { path: string; isHtml: boolean; isDraft: boolean },
  { find, roots, prefix = "", moved, whyNotCopied }: Surroundings,
): Promise<{ body: string; assets: Asset[]; notes: string[] }> {
  const urls = new Set<string>();
  const mapLinks = page.isHtml ? mapHtmlLinks : mapDestinations;
  mapLinks(body, (url) => void urls.add(url));
  const replacements = new Map<string, string>();
  const assets = new Map<string, Asset>();
  const notes: string[] = [];
  for (const url of urls) {
    const meanings = meaningsOf(url, page.path, roots);
    if (!meanings) continue;
    let target: Target | undefined;
    for (const path of meanings.paths) target ??= await find(path);
    const alias = target ? target.alias : url.startsWith("/") ? moved?.(url) : undefined;
    const isAsset = target && !MARKDOWN_FILE.test(target.path) && !HTML_FILE.test(target.path);
    const refusal = target && isAsset && alias === undefined && whyNotCopied(target, page.isDraft);
    const leave = (why: string) => notes.push(`the link to ${JSON.stringify(url)} is left as it is${why}.`);
    if (refusal) {
      leave(`, and its file is not copied: ${refusal}`);
    } else if (alias !== undefined) {
      replacements.set(url, urlOfPath(alias) + meanings.rest);
    } else if (target && isAsset) {
      const to = posix
        .join(prefix, target.path)
        .normalize("NFC")
        .replace(/[<>:"\\|?*%]/g, "_");
      assets.set(to, { from: target.real, to });
      replacements.set(url, `/${UPLOADS}/${encodePath(to)}${meanings.rest}`);
    } else if (!url.startsWith("/") || posix.extname(meanings.paths[0] ?? "") !== "") {
      leave(`: ${target ? "that page is not being imported" : "the imported folder has no such file"}`);
    }
  }
  const relinked = replacements.size > 0 ? mapLinks(body, (url) => replacements.get(url)) : body;
  return { body: relinked, assets: [...assets.values()], notes };
}
