import { readFileSync, statSync } from "node:fs";
import { attributeOf } from "../../../html/index.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { findElements } from "../elements.ts";
import { parseLegacyPage } from "../page/parse.ts";
import type { LegacyFileList, LegacyFolder } from "./list-files.ts";
import { type LocatedLegacyFile, locateLegacyFile } from "./locate.ts";
import { createLegacyFileLookup, resolveLegacyLink } from "./resolve-link.ts";

const MENTION = /\.(?:p[lmy]|rb|sql)["'#\s>]/i;
const NAMED = /\.(?:p[lmy]|rb|sql)(?:#|$)/i;
/** Matches the source of a program that a web server could have run. */
const SERVER_PROGRAM =
  /^\W{0,3}#!|content-type|\b(?:f(?:ast)?)?cgi(?:\b|tb|_)|wsgi|psgi|mod_(?:perl|python|ruby)|apache2?::|QUERY_STRING|REQUEST_METHOD|\bdef\s+\w+\(\s*req(?:uest)?\b/i;
const LARGEST_SCRIPT = 2 ** 22;
const MAY_BE_PROGRAM =
  "it may be a program that the server ran. If it is a download, link to it as .txt or .zip.";

type DownloadLinks = Map<string, { downloads?: string[] }>;

/** A page's links to scripts and SQL files. A link with a query calls a program, so it is left out. */
export function scriptDownloadLinks(text: string): string[] {
  if (!MENTION.test(text)) return [];
  return findElements(parseLegacyPage(text).body, /^(?:a|area)$/)
    .map((link) => attributeOf(link, "href")?.trim() ?? "")
    .filter((url) => NAMED.test(url) && !url.includes("?"));
}

/** Whether the old server can only have sent this file unchanged, and never ran it. False when unsure. */
export function isStaticScriptDownload({ source, real, file }: LocatedLegacyFile): boolean {
  if (real !== source) return false;
  if (/\.sql$/i.test(source)) return true;
  const text = undefinedIfThrows(() => statSync(file).size <= LARGEST_SCRIPT && readFileSync(file, "latin1"));
  return typeof text === "string" && !SERVER_PROGRAM.test(text.replaceAll("\0", ""));
}

/** Moves the skipped scripts and SQL files that some page offers as downloads to the assets, and returns them. */
export function moveDownloadsToAssets(folder: LegacyFolder, listing: LegacyFileList, pages: DownloadLinks) {
  const unlinked = listing.skipped.filter(({ code }) => code === "unlinked").map(({ item }) => item);
  const lookup = createLegacyFileLookup([], unlinked);
  const linked = new Set<string>();
  for (const [page, { downloads = [] }] of pages) {
    for (const url of downloads) {
      const target = resolveLegacyLink(url, page, lookup, folder.prefix);
      if (target.kind === "file") linked.add(target.source);
    }
  }
  listing.skipped = listing.skipped.flatMap((problem) => {
    if (!linked.has(problem.item)) return problem;
    const found = locateLegacyFile(folder.root, problem.item);
    if (found && isStaticScriptDownload(found)) return [];
    linked.delete(problem.item);
    return { item: problem.item, code: "server-source", message: MAY_BE_PROGRAM };
  });
  listing.assets.push(...linked);
  return linked;
}
