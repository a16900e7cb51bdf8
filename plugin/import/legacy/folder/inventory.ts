import { statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { Problem } from "../../../core/index.ts";
import { fileRefusalByContent } from "../../inspect-file.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { LegacyAliases } from "./aliases.ts";
import { moveDownloadsToAssets } from "./downloads.ts";
import { type LegacyFolder, listLegacyFiles } from "./list-files.ts";
import { locateLegacyFile } from "./locate.ts";
import { isMenuOrBannerPage, type PagePrescan, prescanPage } from "./prescan.ts";
import { readLegacyPageText } from "./read-page.ts";
import { createLegacyFileLookup, type LegacyFileLookup, resolveLegacyLink } from "./resolve-link.ts";

interface CachedPrescan extends PagePrescan {
  /** Changes when the page or one of its includes does. */
  version: string;
}

/** The pages and assets of a legacy folder, with their aliases. */
export interface LegacyInventory {
  /** The files that become nodes. */
  pages: string[];
  prescans: Map<string, CachedPrescan>;
  /** Maps each frameset or redirect to the page that it leads to. */
  forwards: Map<string, string>;
  /** Scripts and SQL files that the filter refuses, but that are assets because a page links to them. */
  downloads: Set<string>;
  aliases: LegacyAliases;
  lookup: LegacyFileLookup;
  skipped: Problem[];
  failed: Problem[];
}

function versionOf(root: string, sources: string[]): string {
  const stamps = sources.map((source) => {
    const stats = statSync(join(root, source), { throwIfNoEntry: false });
    return stats && `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  });
  return stamps.join();
}

function prescanFile(folder: LegacyFolder, source: string, known?: CachedPrescan): CachedPrescan {
  const { root } = folder;
  let own = "";
  try {
    if (known && known.version === versionOf(root, [source, ...known.includes])) return known;
    // Taken before reading, so that a save during the read is noticed at the next scan.
    own = versionOf(root, [source]);
    const page = readLegacyPageText(folder, source);
    // A missing include may appear later, so such a page gets a version that never matches.
    const missing = page.notes.filter(({ code }) => code === "include").map(() => "unsettled");
    const version = [own, ...page.includes.map((each) => versionOf(root, [each])), ...missing].join();
    // Cloned, since a slice of a string keeps the whole page in memory.
    return structuredClone({ ...prescanPage(page), version });
  } catch {
    // The error is reported later, when the page is extracted.
    return { includes: [], whole: true, version: own };
  }
}

/** Maps each frameset and redirect to the page that it finally shows, and each menu frame to its frameset's content. */
function forwardsOf(folder: LegacyFolder, prescans: Map<string, PagePrescan>, lookup: LegacyFileLookup) {
  const pageAt = (url: string | undefined, from: string) => {
    const target = url === undefined ? undefined : resolveLegacyLink(url, from, lookup, folder.prefix);
    return target?.kind === "file" && prescans.has(target.source) ? target.source : undefined;
  };
  const forwards = new Map<string, string>();
  for (const source of prescans.keys()) {
    const seen = new Set<string>();
    let at = source;
    while (!seen.has(at)) {
      const next = pageAt(prescans.get(at)?.leadsTo?.url, at);
      if (next === undefined) break;
      seen.add(at);
      at = next;
    }
    if (at !== source && !seen.has(at)) forwards.set(source, at);
  }

  const contents = new Set(forwards.values());
  for (const [frameset, content] of [...forwards]) {
    for (const url of prescans.get(frameset)?.narrowFrames ?? []) {
      const frame = pageAt(url, frameset);
      if (frame === undefined || contents.has(frame) || forwards.has(frame)) continue;
      // A frame that cannot be read stays a page, and is reported when it is extracted.
      if (undefinedIfThrows(() => isMenuOrBannerPage(readLegacyPageText(folder, frame).text)))
        forwards.set(frame, content);
    }
  }
  return forwards;
}

/** Lists the folder, and prescans each page that is new or has changed since `before`. */
export async function scanLegacyFolder(
  folder: LegacyFolder,
  before?: LegacyInventory,
): Promise<LegacyInventory> {
  const { root, only, prefix, refusalFor, aliasOwnerOf } = folder;
  const listing = await listLegacyFiles(folder);
  const all = new Map<string, CachedPrescan>();
  for (const source of listing.pages) {
    all.set(source, prescanFile(folder, source, before?.prescans.get(source)));
    if (all.size % 50 === 0) await setImmediate();
  }
  const downloads = moveDownloadsToAssets(folder, listing, all);
  const { skipped, failed, assets } = listing;
  const included = new Set([...all.values()].flatMap(({ includes }) => includes));
  const prescans = new Map([...all].filter(([source, { whole }]) => whole || !included.has(source)));
  for (const item of listing.pages.filter((source) => !prescans.has(source))) {
    skipped.push({ item, code: "fragment", message: "it is a part that other pages include." });
  }
  const paths = new Map<string, string>();
  const otherNames: [string, string][] = [];
  for (const [source, { drupal }] of prescans) {
    if (drupal?.path) paths.set(source, drupal.path);
    if (drupal?.nid) otherNames.push([`node/${drupal.nid}`, source]);
    if (drupal?.path) otherNames.push([drupal.path.replace(/^\//, ""), source]);
  }
  // A single file's folder may be huge or private, so it is not listed. Only link targets are looked up.
  const onDisk: LegacyFileLookup = (path) => {
    const found = locateLegacyFile(root, path);
    const isRefused =
      !found || refusalFor(found.source) || refusalFor(found.real) || fileRefusalByContent(found.file);
    return isRefused ? undefined : found.source;
  };
  const lookup = only ? onDisk : createLegacyFileLookup([...prescans.keys()], assets, otherNames);
  const forwards = forwardsOf(folder, prescans, lookup);
  for (const [item, target] of forwards) {
    const code = prescans.get(item)?.leadsTo?.as ?? "frame";
    const kind = code === "frame" ? "frame with a menu or a banner" : code;
    skipped.push({ item, code, message: `it is a ${kind}, and its address now leads to ${target}.` });
  }
  const pages = [...prescans.keys()].filter((source) => !forwards.has(source));
  const aliases = new LegacyAliases(prefix, pages, assets, { paths, forwards, aliasOwnerOf });
  return { pages, prescans, forwards, downloads, aliases, lookup, skipped, failed };
}
