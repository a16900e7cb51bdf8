/** A built page is also in lists, the feed, the sitemap and every menu, so a build that had it is brought up to date. */
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { errorMessage } from "../../../plugin/core/index.ts";
import { percentEncodePath } from "../../../plugin/format/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import type { Site } from "../site.ts";
import { openStaticSiteBuilder } from "../static-site/index.ts";

const BUILD_MANIFEST = ".offprint-build";
const PUBLISH_RECORD = ".offprint-published.json";
const BUILD_CACHE = "data/cache/build";
/** How far below the site folder to look for what `--out` and `publish` have written. */
const SEARCH_DEPTH = 3;

export interface OutputFolders {
  built: string[];
  published: string[];
}

/** The configured build folder, wherever it is, and all builds and published copies in the site folder. */
export function findOutputFolders({ dir, settings, archiveDir }: Site): OutputFolders {
  const [built, published] = [new Set<string>(), new Set<string>()];
  const visit = (folder: string, depth: number): void => {
    if (existsSync(join(folder, BUILD_MANIFEST))) built.add(folder);
    else if (existsSync(join(folder, PUBLISH_RECORD))) published.add(folder);
    // A folder with settings of its own is another site.
    else if (
      depth > 0 &&
      folder !== archiveDir() &&
      (folder === dir || !existsSync(join(folder, "offprint.json")))
    )
      for (const name of subfoldersOf(folder)) visit(join(folder, name), depth - 1);
  };
  visit(resolve(dir, settings.current.buildFolder), 0);
  visit(dir, SEARCH_DEPTH);
  return { built: [...built], published: [...published] };
}

function subfoldersOf(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
    return entries.map(({ name }) => name).filter((name) => !/^(?:\.|node_modules$)/.test(name));
  } catch {
    return []; // This user cannot have built there.
  }
}

/** Whether a build has the file of a page at one of these site paths. */
export function hasBuiltPage(folder: string, sitePaths: Set<string>): boolean {
  const files = readFileSync(join(folder, BUILD_MANIFEST), "utf8").split(/\r?\n/);
  return files.some((file) => {
    const path = file.slice(1);
    return sitePaths.has(path) || sitePaths.has(path.replace(/(?:\/index)?\.html$/, ""));
  });
}

/** Call it once the nodes are in the trash. */
export async function rebuildWithout(site: Site, folders: string[]): Promise<void> {
  const { rebuildOn } = site.settings.current;
  const make = rebuildOn.includes("request") && !rebuildOn.includes("save") ? "existing" : "all";
  for (const out of folders) {
    try {
      await (await openStaticSiteBuilder(site, { out })).run({ make });
    } catch (cause) {
      const name = relative(site.dir, out);
      const message = `${name} could not be built again: ${errorMessage(cause)} The page is in the trash. Mend that, or remove the build with "offprint clean --out ${out}", and delete it again.`;
      throw new OffprintError("not-built", message, { cause });
    }
  }
}

/** A build's cache lists its routes, and may be that of a folder that is gone. Losing it only costs time. */
export function removeBuildCachesNaming({ dir }: Site, paths: Set<string>): void {
  const folder = join(dir, BUILD_CACHE);
  const urls = new Set([...paths].map((path) => `/${percentEncodePath(path)}`));
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    if (!/\.jsonl(?:\.tmp)?$/.test(name)) continue;
    const named = readFileSync(join(folder, name), "utf8").matchAll(/\/[^"#?]*/g);
    for (const [url] of named) {
      if (!urls.has(url)) continue;
      rmSync(join(folder, name), { force: true });
      break;
    }
  }
}
