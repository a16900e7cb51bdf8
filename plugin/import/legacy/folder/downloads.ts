import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { attributeOf } from "../../../html/index.ts";
import { fileNamesIn } from "../../detect-generator.ts";
import { realPathIn } from "../../folder.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { findElements } from "../elements.ts";
import { parseLegacyPage } from "../page/parse.ts";
import type { LegacyFileList, LegacyFolder } from "./list-files.ts";
import { type LocatedLegacyFile, locateLegacyFile } from "./locate.ts";
import { createLegacyFileLookup, resolveLegacyLink } from "./resolve-link.ts";

const MENTION = /\.(?:p[lmy]|rb|sql|json|md|markdown)["'#\s>]|_borders[/\\]/i;
const NAMED = /\.(?:p[lmy]|rb|sql|json|md|markdown)(?:#|$)/i;
/** FrontPage keeps the pictures of its shared borders beside their source, and pages may show them too. */
const BORDER_PICTURE = /(?:^|[/\\])_borders[/\\][^/\\]+\.(?:gif|jpe?g|png)$/i;
const DOCUMENT = /\.(?:json|md|markdown)$/i;
/** Signs of an export, or of text that was not to be public. */
const MAY_BE_PRIVATE =
  /^\s*["']?(?:draft|published?|private|password|status|visibility)["']?\s*[:=]|"(?:draft|private|password|uuid|exported_on)"\s*:|"status"\s*:\s*"(?:draft|private|pending|future|scheduled|trash)/im;
/** Matches the source of a program that a web server could have run. */
const SERVER_PROGRAM =
  /^\W{0,3}#!|content-type|\b(?:f(?:ast)?)?cgi(?:\b|tb|_)|wsgi|psgi|mod_(?:perl|python|ruby)|apache2?::|QUERY_STRING|REQUEST_METHOD|\bdef\s+\w+\(\s*req(?:uest)?\b/i;
const LARGEST_SCRIPT = 2 ** 22;
const MAY_BE_PROGRAM =
  "it may be a program that the server ran. If it is a download, link to it as .txt or .zip.";

type DownloadLinks = Map<string, { downloads?: string[] }>;

/** A page's links to files that are skipped unless a page offers them. A link with a query calls a program, so it is left out. */
export function scriptDownloadLinks(text: string): string[] {
  if (!MENTION.test(text)) return [];
  return findElements(parseLegacyPage(text).body, /^(?:a|area|img)$/)
    .map((link) => (attributeOf(link, "href") ?? attributeOf(link, "src") ?? "").trim())
    .filter((url) => (NAMED.test(url) || BORDER_PICTURE.test(url)) && !url.includes("?"));
}

/** Whether the old server can only have sent this file unchanged, and it holds nothing private. False when unsure. */
export function isSafeDownload({ source, real, file }: LocatedLegacyFile): boolean {
  if (real !== source) return false;
  if (/\.sql$/i.test(source) || BORDER_PICTURE.test(source)) return true;
  const text = undefinedIfThrows(() => statSync(file).size <= LARGEST_SCRIPT && readFileSync(file, "latin1"));
  const signs = DOCUMENT.test(source) ? MAY_BE_PRIVATE : SERVER_PROGRAM;
  return (
    typeof text === "string" &&
    !signs.test(text.replaceAll("\0", "")) &&
    !text.includes("wordpress.org/export")
  );
}

function borderPictures({ root, refusalFor }: LegacyFolder, { skipped }: LegacyFileList): string[] {
  const folders = skipped.filter(({ item }) => /(?:^|\/)_borders$/i.test(item));
  const files = folders.flatMap(({ item }) => fileNamesIn(join(root, item)).map((name) => `${item}/${name}`));
  const isAllowed = (path: string) => !refusalFor(path.replace(/_(?=borders\/[^/]+$)/i, ""));
  return files.filter(
    (path) => BORDER_PICTURE.test(path) && isAllowed(path) && realPathIn(root, path) === path,
  );
}

/** Moves the skipped files that some page offers as downloads to the assets, and returns them. */
export function moveDownloadsToAssets(folder: LegacyFolder, listing: LegacyFileList, pages: DownloadLinks) {
  const unlinked = listing.skipped
    .filter(
      ({ item, code }) =>
        code === "unlinked" ||
        (/^(?:export|front-matter)$/.test(code) && DOCUMENT.test(item) && !item.includes(".11tydata.")),
    )
    .map(({ item }) => item);
  const lookup = createLegacyFileLookup([], [...unlinked, ...borderPictures(folder, listing)]);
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
    if (found && isSafeDownload(found)) return [];
    linked.delete(problem.item);
    return DOCUMENT.test(problem.item)
      ? problem
      : { item: problem.item, code: "server-source", message: MAY_BE_PROGRAM };
  });
  listing.assets.push(...linked);
  return linked;
}
