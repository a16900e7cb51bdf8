import { LIMITS, type Node } from "../../core/index.ts";
import {
  fileMatchesAlias,
  filePathForNode,
  isUploadPath,
  type LinkTarget,
  type ParsedPage,
  resolveFileLink,
  resolveSiteLink,
  siteUrlOfFile,
} from "../../format/index.ts";
import { linksIn, rewriteLinks } from "../../html/index.ts";
import type { TypedSource } from "../archive/sidecars.ts";
import type { LinkedFilesByPath } from "../ledger/link-index.ts";

export interface FileLinkContext {
  /** The file's node, if it has one. */
  node?: Pick<Node, "alias" | "html">;
  exists(file: string): boolean;
  /** Maps files to their nodes' site paths, where those are known. */
  pathsOf(files: string[]): Promise<Map<string, string>>;
}

export interface HtmlWithSitePaths {
  html: string;
  links: LinkedFilesByPath;
  /** Relative links to things that are neither pages nor uploads, and so are not served. */
  unserved: string[];
}

/** Records, for the link index, that a link to the site path `path` is written to lead to `file`. */
export function addLinkedFile(links: LinkedFilesByPath, path: string | undefined, file?: string): void {
  // No node can have a path that is too long or has a NUL in it.
  if (path === undefined || path.length > LIMITS.aliasLength || path.includes("\0")) return;
  if (!file || !isUploadPath(file)) links.set(path, file);
}

export function linksOfTypedSource(
  source: TypedSource,
  alias: string | null,
  file: string,
): LinkedFilesByPath {
  const written = new Map(source.links);
  const links: LinkedFilesByPath = new Map();
  for (const url of linksIn(source.html)) {
    const leadsTo = resolveFileLink(written.get(url) ?? url, file);
    addLinkedFile(links, resolveSiteLink(url, alias)?.path, leadsTo?.path);
  }
  return links;
}

/**
 * Resolves the relative links of a moved file. They count from its old path, unless someone has fixed them to
 * work from the new one.
 */
async function movedTargets(
  urls: string[],
  file: string,
  writtenFor: string,
  { node, exists, pathsOf }: FileLinkContext,
): Promise<Map<string, LinkTarget | undefined>> {
  const candidates = urls.map((url) => ({
    url,
    fromNew: resolveFileLink(url, file),
    fromOld: resolveFileLink(url, writtenFor),
  }));
  const currentPaths = new Set(candidates.map(({ fromNew }) => fromNew?.path));
  const paths = await pathsOf(candidates.flatMap(({ fromOld }) => fromOld?.path ?? []));
  const linked = node && new Set(linksIn(node.html).map((url) => resolveSiteLink(url, node.alias)?.path));
  const wasMeant = (fromOld: LinkTarget): boolean =>
    !currentPaths.has(fromOld.path) &&
    (linked
      ? linked.has(resolveSiteLink(siteUrlOfFile(fromOld, paths.get(fromOld.path)), null)?.path)
      : exists(fromOld.path));
  return new Map(
    candidates.map(({ url, fromNew, fromOld }) => {
      const isFixed = !fromOld || (fromNew && exists(fromNew.path) && !wasMeant(fromOld));
      return [url, isFixed ? fromNew : fromOld];
    }),
  );
}

/** A page's content with its links to files turned back into site paths. */
export async function toHtmlWithSitePaths(
  page: ParsedPage,
  file: string,
  context: FileLinkContext,
): Promise<HtmlWithSitePaths> {
  const declared = { id: page.id ?? 0, alias: page.alias ?? null };
  const declaresPath = page.id !== undefined || typeof page.alias === "string";
  const writtenFor =
    declaresPath && !fileMatchesAlias(file, declared) ? filePathForNode(declared) : undefined;
  const urls = linksIn(page.html);
  const targets =
    writtenFor === undefined
      ? new Map(urls.map((url) => [url, resolveFileLink(url, file)]))
      : await movedTargets(urls, file, writtenFor, context);
  const paths = await context.pathsOf([...targets.values()].flatMap((target) => target?.path ?? []));
  const links: LinkedFilesByPath = new Map();
  const unserved = new Set<string>();
  const html = rewriteLinks(page.html, (url) => {
    const target = targets.get(url);
    const siteUrl = target ? siteUrlOfFile(target, paths.get(target.path)) : url;
    if (!target && !url.startsWith("/") && resolveSiteLink(url, file) && /\.\w+$/.test(url))
      unserved.add(url);
    const leadsTo = writtenFor === undefined ? target : resolveFileLink(url, file);
    addLinkedFile(links, resolveSiteLink(siteUrl, declared.alias)?.path, leadsTo?.path);
    return siteUrl;
  });
  return { html, links, unserved: [...unserved] };
}
