import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { decodeHTML } from "entities/decode";
import type { Problem } from "../../../core/index.ts";
import { percentDecodeFully } from "../../../format/index.ts";
import { fileRefusalByContent } from "../../inspect-file.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { detectLanguage } from "../page/language.ts";
import { LegacyAliases } from "./aliases.ts";
import { moveDownloadsToAssets } from "./downloads.ts";
import { findDuplicates, withoutMarkup } from "./duplicates.ts";
import { findForwards, type PageForwards } from "./forwards.ts";
import { type LegacyFileList, type LegacyFolder, listLegacyFiles } from "./list-files.ts";
import { locateLegacyFile } from "./locate.ts";
import { describeMirror, type SiteMirror } from "./mirror-names.ts";
import { editorFolderMatcher, NON_PAGE_NAMES, type NonPageKind } from "./non-pages.ts";
import { type PagePrescan, prescanPage } from "./prescan.ts";
import { readLegacyPageText } from "./read-page.ts";
import { createLegacyFileLookup, type LegacyFileLookup } from "./resolve-link.ts";

const LANGUAGE_SAMPLE = 10;

interface CachedPrescan extends PagePrescan {
  /** Changes when the page or one of its includes does. */
  version: string;
}

/** The pages and assets of a legacy folder, with their aliases. */
export interface LegacyInventory extends PageForwards {
  /** The files that become nodes. */
  pages: string[];
  prescans: Map<string, CachedPrescan>;
  /** Assets that have a page's name. */
  nonPages: Map<string, NonPageKind>;
  /** The language that the site's text is in. It is detected when it is first asked for. */
  language(): Promise<string | undefined>;
  /** Files that the filter refuses, but that are assets because a page links to them. */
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

/** Takes feeds, error pages and the like out of the pages, and makes them assets. */
function moveNonPagesToAssets({ assets, skipped }: LegacyFileList, prescans: Map<string, PagePrescan>) {
  const isEditors = editorFolderMatcher(assets);
  const moved = new Map<string, NonPageKind>();
  for (const [item, { nonPage }] of prescans) {
    const kind = nonPage ?? (isEditors(item) ? "editor" : undefined);
    if (!kind) continue;
    prescans.delete(item);
    moved.set(item, kind);
    assets.push(item);
    skipped.push({
      item,
      code: "not-a-page",
      message: `it is ${NON_PAGE_NAMES[kind]}, so it is kept as a file, in no menu or list.`,
    });
  }
  return moved;
}

/** Where the site was, as `example.org/~ann/`: what is left of the pages' own URLs without their paths in the folder. */
function formerHomes(prescans: Map<string, PagePrescan>, { root }: SiteMirror): string[] {
  const homes = [...prescans].flatMap(([source, { ownUrl }]) => {
    const [url = "", path] = [ownUrl?.replace(/[?#].*/, ""), `/${source.slice(root.length)}`].map((each) =>
      percentDecodeFully(each ?? "").replace(/(?:\/index)?\.\w+$(?<=\/.*)|\/$/, ""),
    );
    return url && path !== undefined && url.endsWith(path)
      ? `${url.slice(0, url.length - path.length)}/`
      : [];
  });
  return [...new Set([...homes, ...(root ? [root.replace(/[_+](?=\d+\/$)/, ":")] : [])])];
}

/** A site on GitHub Pages names its domain in the file `CNAME`. */
function homeInCname(root: string, source: string | undefined): string[] {
  const domain = source && undefinedIfThrows(() => readFileSync(join(root, source), "utf8").trim());
  return domain && /^[\w-]+(?:\.[\w-]+)+$/.test(domain) ? [`${domain}/`] : [];
}

/** The language of a sample of the pages. It decides for those that have too little text of their own. */
function usualLanguage(folder: LegacyFolder, pages: string[]): Promise<string | undefined> {
  const step = Math.ceil(pages.length / (4 * LANGUAGE_SAMPLE));
  const texts = pages
    .filter((_, at) => at % step === 0)
    .map((source) => undefinedIfThrows(() => withoutMarkup(readLegacyPageText(folder, source).text)) ?? "");
  // Short pages are mostly names and captions. The middle of a page is the least likely to be its menu.
  const longest = texts
    .map((text) => text.replace(/\s+/g, " "))
    .sort((one, other) => other.length - one.length)
    .slice(0, LANGUAGE_SAMPLE);
  const middles = longest
    .map((text) => decodeHTML(text))
    .map((text) =>
      text.slice(Math.max(0, text.length / 2 - 100)).slice(0, Math.max(200, 2000 / longest.length)),
    );
  return detectLanguage(middles.join(" "));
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
  const projectIndex = prescans.get("index.html")?.isProjectIndex ? "index.html" : undefined;
  const mirror = describeMirror(prescans, assets, projectIndex);
  const nonPages = only ? new Map() : moveNonPagesToAssets(listing, prescans);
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
  const lookup = only ? onDisk : createLegacyFileLookup([...prescans.keys()], assets, otherNames, mirror);
  lookup.homes = only ? [] : [...formerHomes(prescans, mirror), ...homeInCname(root, lookup("CNAME"))];
  const duplicates = findDuplicates(prescans, mirror);
  const framing = findForwards(folder, prescans, lookup, duplicates);
  const { forwards } = framing;
  for (const [item, target] of forwards) {
    const code = duplicates.has(item) ? "duplicate" : (prescans.get(item)?.leadsTo?.as ?? "frame");
    const isJoined = framing.joinedFrames.get(target)?.includes(item);
    const frame = isJoined
      ? "frame that is now part of the page that it was shown with"
      : "frame with a menu or a banner";
    const kind = code === "frame" ? frame : code;
    skipped.push({ item, code, message: `it is a ${kind}, and its address now leads to ${target}.` });
  }
  const pages = [...prescans.keys()].filter((source) => !forwards.has(source));
  const aliases = new LegacyAliases(prefix, pages, assets, {
    paths,
    forwards,
    aliasOwnerOf,
    mirror,
    duplicates,
    nonPages,
  });
  let detected: Promise<string | undefined> | undefined;
  const language = () => {
    detected ??= usualLanguage(folder, pages);
    return detected;
  };
  return { ...framing, pages, prescans, nonPages, language, downloads, aliases, lookup, skipped, failed };
}
