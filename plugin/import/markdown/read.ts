import { realpath, stat } from "node:fs/promises";
import { basename, dirname, join, posix } from "node:path";
import { OffprintError } from "../../core/index.ts";
import { HUGO_CONFIG } from "../detect-generator.ts";
import { isHtmlFile, isHtmlSource, listFolder, MARKDOWN_FILE, realPathIn } from "../folder.ts";
import { refuseFile } from "../inspect-file.ts";
import type { ImportItem, ReadOptions } from "../item.ts";
import { orUndefined, readOrExplain } from "../read-errors.ts";
import { SourceFolder } from "./generators/folder-rules.ts";
import { MACHINERY } from "./generators/rules.ts";
import type { Surroundings, Target } from "./links.ts";
import { below, type Place, placeOf, sitePath } from "./metadata.ts";
import { readPageSource } from "./page.ts";
import { addressesOf, assignAliases, type Entry, entryOf, itemOf, type ReadContext } from "./page-file.ts";
import { earlierUuids } from "./uuids.ts";

/** Passed over in any folder. */
const USUAL_MACHINERY = /^(?:_site|_includes|_layouts|vendor)\//;
const NOT_MARKDOWN =
  "not imported: it is HTML without front matter, in a folder of Markdown. If it is a page, import it by itself.";

const isPageFile = (path: string) => MARKDOWN_FILE.test(path) || isHtmlFile(path);

function folded(path: string): string {
  return path.normalize("NFC").toLowerCase();
}

/** Follows links like `/2020/hello/`, which name a page by its address and not by its file. */
function movedBy(prefix: string, entries: Entry[]): Surroundings["moved"] {
  const aliases = new Map([
    ...entries.flatMap(({ alias, formerAliases = [] }) =>
      formerAliases.map((path) => [path, alias] as const),
    ),
    ...entries.map(({ alias }) => [alias, alias] as const),
  ]);
  return (url) => aliases.get(below(prefix, sitePath(url)));
}

/** An export and a generator's settings are never copied, and a file that it hides only for a draft. */
function whyNotCopied(folder: SourceFolder, { path, real }: Target, isForDraft = false): string | undefined {
  const refusal = refuseFile(real);
  if (refusal) return refusal.code === "export" ? "it is an export" : "it is a page's source";
  const exclusion = folder.exclusionOf(path, false);
  return exclusion?.isMachinery || !isForDraft ? exclusion?.why : undefined;
}

/** A page's file is withheld as a file too: read as a legacy site, the folder gave it as a download. */
async function withheldOf(
  target: Target,
  isEntry: boolean,
  plainPlace: Place | undefined,
  { folder, options, isInUse }: ReadContext,
): Promise<ImportItem | undefined> {
  const { path, real } = target;
  const asset = { from: real, to: posix.join(options.prefix ?? "", path) };
  if (isEntry) return { withheld: { source: path, why: "it is a page's source", asset } };
  const why = isPageFile(path)
    ? (folder.exclusionOf(path, true) ?? MACHINERY).why
    : whyNotCopied(folder, target);
  if (why === undefined) return undefined;
  if (!plainPlace) return { withheld: { source: path, why, asset } };
  const source = isHtmlFile(path) ? undefined : await readPageSource(real).catch(() => undefined);
  const uuids = earlierUuids({ path, plainPlace }, source?.matter, options).filter((uuid) => !isInUse(uuid));
  return { withheld: { source: path, why, uuids, asset } };
}

async function* readFolder(root: string, options: ReadOptions): AsyncGenerator<ImportItem> {
  const { files, problems } = await readOrExplain(root, () => listFolder(root));
  const folder = new SourceFolder(root);
  const targets: Target[] = [...files].map(([path, real]) => ({ path, real }));
  const isHugoLike =
    targets.some(({ path }) => HUGO_CONFIG.test(path) || path.startsWith("config/_default/")) &&
    targets.some(({ path }) => path.startsWith("content/"));
  const base = isHugoLike ? "content/" : "";
  const plainPlaceOf = (path: string) => placeOf(path.startsWith(base) ? path.slice(base.length) : path);

  const [markdown, html, plainHtml]: [Entry[], Entry[], Set<string>] = [[], [], new Set()];
  for (const target of targets) {
    const { path, real } = target;
    if (!isPageFile(path) || USUAL_MACHINERY.test(path)) continue;
    const { exclusion, generators } = folder.rulesFor(path);
    if (exclusion?.isMachinery) continue;
    const isHtml = isHtmlFile(path);
    if (isHtml && !isHtmlSource(`${basename(root)}/${path}`, real) && !generators.includes("Eleventy")) {
      if (!exclusion) plainHtml.add(path);
      continue;
    }
    const place = placeOf(folder.pagePath(path));
    place.isHugo = generators.includes("Hugo");
    (isHtml ? html : markdown).push(entryOf(target, place, plainPlaceOf(path)));
  }
  // Of two files that want one alias, Markdown has it.
  const entries = [...markdown, ...html];
  if (entries.length + plainHtml.size + problems.length === 0) {
    throw new OffprintError("empty", `${root}: not read: it holds no Markdown files. Check the path.`);
  }
  const uuids = await assignAliases(entries, options);
  // Links written on Windows or macOS work there in any letter case.
  const exact = new Map(targets.map((target) => [target.path, target]));
  const loose = new Map(targets.map((target) => [folded(target.path), target]));
  const surroundings: Surroundings = {
    find: async (path) => exact.get(path) ?? loose.get(folded(path)),
    roots: folder.generator === "Hugo" ? ["content", "static", "assets"] : [".", "static", "public"],
    prefix: options.prefix,
    moved: options.prefix ? movedBy(options.prefix, entries) : undefined,
    whyNotCopied: (target, isForDraft) => whyNotCopied(folder, target, isForDraft),
  };
  const context = { folder, surroundings, options, isInUse: (uuid: string) => uuids.has(uuid) };
  for (const problem of problems) yield { problem };
  for (const entry of entries) yield await itemOf(entry, context);

  // Such as a hand-written site on GitHub Pages, which has a `_config.yml` and little else of Jekyll's.
  const isMostlyHtml = folder.generator === "Jekyll" && plainHtml.size >= entries.length;
  if (isMostlyHtml && options.readPlainPages) {
    yield* options.readPlainPages((path) =>
      isPageFile(path) ? plainHtml.has(path) : !folder.exclusionOf(path, false),
    );
  } else
    for (const item of plainHtml) yield { problem: { item, code: "not-markdown", message: NOT_MARKDOWN } };

  for (const target of targets) {
    const { path } = target;
    if (plainHtml.has(path)) continue;
    const wasPage =
      isHtmlFile(path) || (isPageFile(path) && path.startsWith(base) && !USUAL_MACHINERY.test(path));
    // A hidden page that cannot be read now may have been read before.
    const isRead = "place" in target && (target.alias !== undefined || !folder.exclusionOf(path, true));
    const item = await withheldOf(target, isRead, wasPage ? plainPlaceOf(path) : undefined, context);
    if (item) yield item;
  }
}

/** A single file may link to what is in and below its own folder, which is never listed in full: it may be huge. */
async function readSingle(real: string, name: string, options: ReadOptions): Promise<ImportItem> {
  const root = dirname(real);
  const folder = new SourceFolder(root);
  const find = async (path: string): Promise<Target | undefined> => {
    if (/(?:^|\/)\./.test(path)) return undefined;
    const inside = orUndefined(() => realPathIn(root, path));
    const found = inside && join(root, inside);
    if (!found || !(await stat(found)).isFile()) return undefined;
    const entry = entryOf({ path, real: found }, placeOf(path));
    return MARKDOWN_FILE.test(path) ? { ...entry, ...(await addressesOf(entry, options)) } : entry;
  };
  // The folder's name counts where it says what the file is, or else every bundle would be the front page.
  const parent = /^_?index\./i.test(name) || /^_(?:posts|drafts)$/.test(basename(root)) ? basename(root) : "";
  const place = placeOf(`${parent}/${name.replace(/(?:\.\w+)?$/, ".md")}`);
  place.isHugo = folder.rulesFor(name).generators.includes("Hugo");
  const surroundings: Surroundings = {
    ...{ find, roots: ["."], prefix: options.prefix },
    whyNotCopied: (target, isForDraft) => whyNotCopied(folder, target, isForDraft),
  };
  const context = { folder, surroundings, options, isInUse: () => false };
  return itemOf(entryOf({ path: name, real }, place), context);
}

/** Reads a Markdown file, or all those in a folder, with any HTML that has front matter. */
export async function* readMarkdown(path: string, options: ReadOptions = {}): AsyncGenerator<ImportItem> {
  const real = await readOrExplain(path, () => realpath(path));
  if ((await stat(real)).isDirectory()) yield* readFolder(real, options);
  else yield await readSingle(real, basename(path), options);
}
