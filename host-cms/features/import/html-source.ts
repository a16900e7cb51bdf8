import { existsSync, realpathSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { type LegacyOptions, type LegacySite, loadLegacyImporter } from "../../../plugin/import/index.ts";
import { OffprintError, type Problem } from "../../../plugin/index.ts";
import { createStylesheetLoader, findStylesheet } from "../../../plugin/static-site/index.ts";
import { NodeEntity } from "../../database/index.ts";
import { isPathInside } from "../../settings/index.ts";
import type { Site } from "../site.ts";

/** A file or folder to import, and how to read it. Paths are absolute, or relative to the site folder. */
export interface ImportSourceOptions extends Pick<LegacyOptions, "prefix" | "selector" | "exclude"> {
  folder: string;
  xsl?: string;
}

const realPath = (path: string): string => (existsSync(path) ? realpathSync.native(path) : resolve(path));

/** Those of `siteFolders` that lie inside `folder`, relative to it. They hold drafts and passwords, so are never read. */
export function siteFoldersInside(folder: string, siteFolders: string[]): string[] {
  const root = realPath(folder);
  const inside = siteFolders.map(realPath).filter((path) => isPathInside(path, root));
  if (!inside.includes(root)) return inside.map((path) => relative(root, path).replaceAll(sep, "/"));
  const message = `${folder}: not read: Offprint would keep its own files there. Give it another folder with --dir.`;
  throw new OffprintError("own-folder", message);
}

/** Whether a file of an HTML folder was skipped because it is an export, or part of a site generator's source. */
export function isExportOrGeneratorSource({ code }: Problem): boolean {
  return code === "export" || code === "front-matter" || code === "generator-source";
}

/** Loads an XSL import template, cached in `siteDir` if given. Throws at once if it is missing or does not compile. */
export async function loadXslTransform(nameOrPath: string, baseFolder: string, siteDir?: string) {
  const stylesheets = createStylesheetLoader({ cacheFolder: siteDir && resolve(siteDir, "data/cache/xsl") });
  const file = findStylesheet(nameOrPath, baseFolder);
  await stylesheets.load(file);
  return async (xhtml: string, name: string) =>
    (await stylesheets.load(file)).transform(xhtml, { name }).text;
}

/** Lists an HTML folder and learns its templates. Throws for a missing path, or a bad prefix, selector or template. */
export async function openHtmlSource(
  { dir, archiveDir }: Site,
  { folder, prefix, selector, exclude, xsl }: ImportSourceOptions,
  options: Pick<LegacyOptions, "assets" | "aliasOwnerOf" | "isShown">,
): Promise<LegacySite> {
  const { LegacySite } = await loadLegacyImporter();
  const path = resolve(dir, folder);
  const excludeFolders = siteFoldersInside(path, [dir, archiveDir()]);
  const transform = xsl ? await loadXslTransform(xsl, dir, dir) : undefined;
  return LegacySite.open(path, { prefix, selector, exclude, excludeFolders, transform, ...options });
}

/** Maps each alias to the uuid of its node, leaving out the nodes that have this `managedBy`. */
export async function aliasOwners({ db }: Site, managedBy = ""): Promise<Map<string, string>> {
  const rows = await db
    .repository(NodeEntity)
    .createQueryBuilder()
    .select(["alias", "uuid"])
    .where("trashed = 0 AND alias IS NOT NULL AND COALESCE(managed_by, '-') <> :managedBy", { managedBy })
    .getRawMany<{ alias: string; uuid: string }>();
  return new Map(rows.map(({ alias, uuid }) => [alias, uuid]));
}

/** Opens an HTML file or folder to import or preview it, avoiding aliases that are taken. Stores nothing. */
export async function openHtmlImport(
  site: Site,
  source: ImportSourceOptions,
  isShown?: LegacyOptions["isShown"],
) {
  const owners = await aliasOwners(site);
  return openHtmlSource(site, source, { aliasOwnerOf: (alias) => owners.get(alias), isShown });
}
