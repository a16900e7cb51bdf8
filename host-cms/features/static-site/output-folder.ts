import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { OffprintError } from "../../../plugin/index.ts";
import type { BuildFolders } from "../../../plugin/static-site/index.ts";
import { isPathInside } from "../../settings/index.ts";
import { servedLegacyFolders } from "../legacy/index.ts";
import type { SiteFolder } from "../site.ts";

/** With symbolic links resolved, as far as the path exists. */
function realPath(path: string): string {
  const isEnd = existsSync(path) || dirname(path) === path;
  return isEnd ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}

function whyUnsuitable(site: SiteFolder, path: string): string | undefined {
  const overlaps = (other: string): boolean => isPathInside(other, path) || isPathInside(path, other);
  // The static site is public, and these folders hold private content.
  if ([site.archiveDir(), join(site.dir, "data")].map(realPath).some(overlaps))
    return "it holds, or lies in, the archive or data/";
  const siteDir = realPath(site.dir);
  const served = servedLegacyFolders(site)
    .map(({ folder }) => realPath(resolve(site.dir, folder)))
    // A site folder inside a legacy folder is no part of it.
    .find((folder) => overlaps(folder) && !(isPathInside(siteDir, folder) && isPathInside(path, siteDir)));
  if (served) return `it holds, or lies in, the legacy folder ${served}, which is only ever read`;
  return existsSync(path) && !statSync(path).isDirectory() ? "it is a file" : undefined;
}

/** The real path of a folder to build or publish into. Throws if the static site may not go there. */
export function checkOutputFolder(site: SiteFolder, path: string): string {
  const real = realPath(path);
  const reason = whyUnsuitable(site, real);
  if (!reason) return real;
  const message = `${real} cannot hold the static site: ${reason}. Choose a folder of its own.`;
  throw new OffprintError("bad-folder", message);
}

/** The build's output and cache folders. `given` is relative to the current folder, and replaces the setting. */
export function resolveBuildFolders(site: SiteFolder, given?: string): BuildFolders {
  const { dir, settings } = site;
  const out = given === undefined ? resolve(dir, settings.current.buildFolder) : resolve(given);
  return { out: checkOutputFolder(site, out), cacheFolder: join(dir, "data", "cache", "build") };
}
