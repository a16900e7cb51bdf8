import { existsSync, realpathSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { type LegacyOptions, type LegacySite, loadLegacy } from "../../../plugin/import/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { isInside } from "../../settings/index.ts";
import type { LegacySource } from "../legacy/index.ts";
import type { Site } from "../site.ts";
import { xslTransform } from "./legacy-xsl.ts";

const real = (path: string): string => (existsSync(path) ? realpathSync.native(path) : resolve(path));

/** Those of a site's `own` folders that are inside `folder`, as paths from it. They hold drafts and passwords. */
export function ownFoldersIn(folder: string, own: string[]): string[] {
  const root = real(folder);
  const inside = own.map(real).filter((each) => isInside(each, root));
  if (!inside.includes(root)) return inside.map((each) => relative(root, each).replaceAll(sep, "/"));
  throw new OffprintError(
    "own-folder",
    `${folder}: not read: Offprint would keep its own files there. Give it another folder with --dir.`,
  );
}

/** Lists a source and learns its templates. Throws for a missing path, or a bad prefix, selector or template. */
export async function openSource(
  { dir, archiveDir }: Pick<Site, "dir" | "archiveDir">,
  { folder, prefix, selector, exclude, xsl }: LegacySource,
  more: Pick<LegacyOptions, "assets" | "holderOf" | "isShown"> = {},
): Promise<LegacySite> {
  const { LegacySite } = await loadLegacy();
  const path = resolve(dir, folder);
  const without = ownFoldersIn(path, [dir, archiveDir()]);
  const cacheFolder = join(dir, "data", "cache", "xsl");
  const transform = xsl ? await xslTransform(xsl, { baseFolder: dir, cacheFolder }) : undefined;
  return LegacySite.open(path, { prefix, selector, exclude, without, transform, ...more });
}

/** The uuid of the node that has each alias, apart from nodes that are `managedBy` this. */
export async function aliasHolders({ db }: Pick<Site, "db">, managedBy = ""): Promise<Map<string, string>> {
  const rows = await db.query<{ alias: string; uuid: string }>(
    "SELECT alias, uuid FROM nodes WHERE trashed = 0 AND alias IS NOT NULL AND COALESCE(managed_by, '-') <> ?",
    [managedBy],
  );
  return new Map(rows.map(({ alias, uuid }) => [alias, uuid]));
}

/** A source as an import would read it: its `sources`, and `preview(source, selector)`. Stores nothing. */
export async function openPreview(
  site: Site,
  source: LegacySource,
  isShown?: LegacyOptions["isShown"],
): Promise<LegacySite> {
  const holders = await aliasHolders(site);
  return openSource(site, source, { holderOf: (alias) => holders.get(alias), isShown });
}
