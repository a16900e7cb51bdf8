import { statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { Problem } from "../../../core/index.ts";
import { refuseGeneratorSource } from "../../detect-generator.ts";
import { refuseFile } from "../../inspect-file.ts";
import { orUndefined } from "../../read-errors.ts";
import { Addresses } from "./aliases.ts";
import { isPlainDownload, linkedAmong } from "./downloads.ts";
import type { Rules } from "./file-filter.ts";
import { type Listing, scanFolder } from "./list-files.ts";
import { locate } from "./locate.ts";
import { isMenuOrBanner, type Survey, surveyPage } from "./prescan.ts";
import { readPageText } from "./read-page.ts";
import { type Lookup, lookupIn, resolveLink } from "./resolve-link.ts";

export interface Folder {
  /** A real path. */
  root: string;
  /** Set when one file of the folder was asked for. */
  only?: string;
  prefix: string;
  rules: Rules;
  isShown?: (path: string) => boolean;
  holderOf?: (alias: string) => string | undefined;
}

interface Surveyed extends Survey {
  /** Changes when the page or one of its includes does. */
  stamp: string;
}

/** What a folder holds, and where each thing goes. */
export interface Inventory {
  /** The files that become nodes. */
  pages: string[];
  surveys: Map<string, Surveyed>;
  /** Framesets and redirects, each with the page that it leads to. */
  forwards: Map<string, string>;
  /** Scripts and SQL files that are assets, against the rules, since a page offers them. */
  downloads: Set<string>;
  addresses: Addresses;
  lookup: Lookup;
  skipped: Problem[];
  failed: Problem[];
}

function stampOf(root: string, sources: string[]): string {
  const stamps = sources.map((source) => {
    const stats = statSync(join(root, source), { throwIfNoEntry: false });
    return stats && `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  });
  return stamps.join();
}

function survey({ root, rules }: Folder, source: string, known?: Surveyed): Surveyed {
  let own = "";
  try {
    if (known && known.stamp === stampOf(root, [source, ...known.includes])) return known;
    // Taken before reading, so that a save in between shows at the next scan.
    own = stampOf(root, [source]);
    const page = readPageText(root, source, rules);
    // An include that is missing now may be there next time.
    const unsettled = page.notes.filter(({ code }) => code === "include").map(() => "unsettled");
    const stamp = [own, ...page.includes.map((each) => stampOf(root, [each])), ...unsettled].join();
    // Cloned, since a slice of a string keeps the whole page in memory.
    return structuredClone({ ...surveyPage(page), stamp });
  } catch {
    // The page fails again when its turn comes, and is reported then.
    return { includes: [], whole: true, stamp: own };
  }
}

function forwardsOf(surveys: Map<string, Survey>, lookup: Lookup, prefix: string): Map<string, string> {
  const forwards = new Map<string, string>();
  for (const source of surveys.keys()) {
    const seen = new Set<string>();
    let at = source;
    for (let next = surveys.get(at)?.leadsTo; next && !seen.has(at); next = surveys.get(at)?.leadsTo) {
      const target = resolveLink(next.url, at, lookup, prefix);
      if (target.kind !== "file" || !surveys.has(target.source)) break;
      seen.add(at);
      at = target.source;
    }
    if (at !== source && !seen.has(at)) forwards.set(source, at);
  }
  return forwards;
}

/** Makes each frame that held only a menu or a banner lead to its frameset's content. */
function forwardBorders(folder: Folder, inventory: Pick<Inventory, "surveys" | "forwards" | "lookup">): void {
  const { root, rules, prefix } = folder;
  const { surveys, forwards, lookup } = inventory;
  const contents = new Set(forwards.values());
  for (const [frameset, content] of [...forwards]) {
    for (const url of surveys.get(frameset)?.borders ?? []) {
      const frame = resolveLink(url, frameset, lookup, prefix);
      if (frame.kind !== "file" || !surveys.has(frame.source)) continue;
      if (contents.has(frame.source) || forwards.has(frame.source)) continue;
      // A frame that cannot be read stays a page, and is reported when it is extracted.
      const isBorder = orUndefined(() => isMenuOrBanner(readPageText(root, frame.source, rules).text));
      if (isBorder) forwards.set(frame.source, content);
    }
  }
}

/** Moves the skipped files that are downloads to the assets. */
function takeDownloads({ root, prefix }: Folder, listing: Listing, pages: Map<string, Survey>): Set<string> {
  const downloads = linkedAmong(listing, pages, prefix);
  listing.skipped = listing.skipped.flatMap((problem) => {
    if (!downloads.has(problem.item)) return problem;
    const found = locate(root, problem.item);
    if (found && isPlainDownload(found)) return [];
    downloads.delete(problem.item);
    const message =
      "it may be a program that the server ran. If it is a download, link to it as .txt or .zip.";
    return { item: problem.item, code: "server-source", message };
  });
  listing.assets.push(...downloads);
  return downloads;
}

async function list({ root, only, rules, isShown }: Folder): Promise<Listing> {
  if (!only && !isShown) refuseGeneratorSource(root);
  if (!only) return scanFolder(root, rules, isShown);
  const refusal = refuseFile(join(root, only));
  const skipped = refusal ? [{ item: only, ...refusal }] : [];
  return { pages: refusal ? [] : [only], assets: [], skipped, failed: [] };
}

/** Lists the folder and looks into each page that is new or changed since `before`. */
export async function takeInventory(folder: Folder, before?: Inventory): Promise<Inventory> {
  const { root, only, prefix, rules } = folder;
  const listing = await list(folder);
  const all = new Map<string, Surveyed>();
  for (const source of listing.pages) {
    all.set(source, survey(folder, source, before?.surveys.get(source)));
    if (all.size % 50 === 0) await setImmediate();
  }
  const downloads = takeDownloads(folder, listing, all);
  const { skipped, failed, assets } = listing;
  const included = new Set([...all.values()].flatMap(({ includes }) => includes));
  const surveys = new Map([...all].filter(([source, { whole }]) => whole || !included.has(source)));
  for (const item of listing.pages.filter((source) => !surveys.has(source))) {
    skipped.push({ item, code: "fragment", message: "it is a part that other pages include." });
  }
  const paths = new Map<string, string>();
  const otherNames: [string, string][] = [];
  for (const [source, { drupal }] of surveys) {
    if (drupal?.path) paths.set(source, drupal.path);
    if (drupal?.nid) otherNames.push([`node/${drupal.nid}`, source]);
    if (drupal?.path) otherNames.push([drupal.path.replace(/^\//, ""), source]);
  }
  // A single file's folder may be anything, so only what the page links to is looked at.
  const onDisk: Lookup = (path) => {
    const found = locate(root, path);
    const isRefused = !found || rules(found.source) || rules(found.real) || refuseFile(found.file);
    return isRefused ? undefined : found.source;
  };
  const lookup = only ? onDisk : lookupIn([...surveys.keys()], assets, otherNames);
  const forwards = forwardsOf(surveys, lookup, prefix);
  forwardBorders(folder, { surveys, forwards, lookup });
  for (const [item, target] of forwards) {
    const code = surveys.get(item)?.leadsTo?.as ?? "frame";
    const kind = code === "frame" ? "frame with a menu or a banner" : code;
    skipped.push({ item, code, message: `it is a ${kind}, and its address now leads to ${target}.` });
  }
  const pages = [...surveys.keys()].filter((source) => !forwards.has(source));
  const addresses = new Addresses(prefix, pages, assets, { paths, forwards, holderOf: folder.holderOf });
  return { pages, surveys, forwards, downloads, addresses, lookup, skipped, failed };
}
