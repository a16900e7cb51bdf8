import { realpath, stat } from "node:fs/promises";
import { basename, dirname, join, posix } from "node:path";
import { OffprintError } from "../../core/index.ts";
import { percentEncodePath } from "../../format/index.ts";
import { HUGO_CONFIG_PATTERN } from "../detect-generator.ts";
import { isGeneratorHtmlPage, isHtmlFile, listFolder, MARKDOWN_FILE_PATTERN, realPathIn } from "../folder.ts";
import { fileRefusalByContent, readStartAsText } from "../inspect-file.ts";
import type { ImportItem, ImportReader, ImportReaderOptions } from "../item.ts";
import { readOrThrowUnreadable, undefinedIfThrows } from "../read-errors.ts";
import { type ImportFolderFile, SiteAddresses } from "./addresses.ts";
import { FolderGeneratorRules } from "./generators/folder-rules.ts";
import { SKIP_BUILD_FILE } from "./generators/rules.ts";
import type { MarkdownLinkContext } from "./links.ts";
import { aliasFromUrl, metadataFromPath, type PathMetadata, prefixAlias } from "./metadata.ts";
import { readMarkdownFile } from "./page.ts";
import { assignPageAliases, type MarkdownFile, toMarkdownFile } from "./page-aliases.ts";
import { type MarkdownReadContext, readMarkdownItem } from "./page-file.ts";
import { PICTURE_OR_DOWNLOAD, SiteItems } from "./site-items.ts";
import { earlierImportUuids } from "./uuids.ts";

/** Skipped whichever generator the folder has. */
const COMMON_BUILD_FOLDERS = /^(?:_site|_includes|_layouts|vendor)\//;
const NOT_MARKDOWN =
  "not imported: it is HTML without front matter, in a folder of Markdown. If it is a page, import it by itself.";

const isPageFile = (path: string) => MARKDOWN_FILE_PATTERN.test(path) || isHtmlFile(path);

const looseKey = (path: string) => path.normalize("NFC").toLowerCase();

/** As in Obsidian, a file beside the page wins, and then the one with the shortest path. */
function nameLookup(files: ImportFolderFile[]): MarkdownReadContext["findByName"] {
  const byName = new Map<string, ImportFolderFile[]>();
  for (const file of files) {
    const name = looseKey(posix.basename(file.path));
    byName
      .set(name, byName.get(name) ?? [])
      .get(name)
      ?.push(file);
  }
  return async (name, from) => {
    const [wanted, beside] = [looseKey(posix.join("/", name)), looseKey(posix.join(from, "..", name))];
    const named = byName.get(posix.basename(wanted)) ?? [];
    const ending = named.filter(({ path }) => `/${looseKey(path)}`.endsWith(wanted));
    return (
      named.find(({ path }) => looseKey(path) === beside) ??
      ending.sort((a, b) => a.path.length - b.path.length)[0]
    );
  };
}

/** Exports and build files are never copied. Other files that the generator hides are copied only for drafts. */
function whyNotCopied(folder: FolderGeneratorRules, { path, real }: ImportFolderFile, isForDraft = false) {
  const refusal = fileRefusalByContent(real);
  if (refusal) return refusal.code === "export" ? "it is an export" : "it is a page's source";
  // Jekyll fills in any file that has front matter, such as a feed. Its source is not public.
  if (/\.(?:xml|json|txt|s?css|js|ics)$/i.test(path) && /^---\s*\n(?:.*\n)*?---/.test(readStartAsText(real)))
    return "it is a template";
  const exclusion = folder.exclusionOf(path, false);
  return exclusion?.isBuildFile || !isForDraft ? exclusion?.why : undefined;
}

/** Reports a file that must not be public. That includes page sources, which an HTML import copied as downloads. */
async function withheldItem(
  file: ImportFolderFile,
  isImported: boolean,
  fromPlainPath: PathMetadata | undefined,
  { folder, options, isInUse }: MarkdownReadContext,
): Promise<ImportItem | undefined> {
  const { path, real } = file;
  const asset = { from: real, to: posix.join(options.prefix ?? "", path) };
  if (isImported) return { withheld: { source: path, why: "it is a page's source", asset } };
  const why = isPageFile(path)
    ? (folder.exclusionOf(path, true) ?? SKIP_BUILD_FILE).why
    : whyNotCopied(folder, file);
  if (why === undefined) return undefined;
  if (!fromPlainPath) return { withheld: { source: path, why, asset } };
  const source = isHtmlFile(path) ? undefined : await readMarkdownFile(real).catch(() => undefined);
  const earlier = earlierImportUuids({ path, fromPlainPath }, source?.frontMatter, options);
  const uuids = earlier.filter((uuid) => !isInUse(uuid));
  return { withheld: { source: path, why, uuids, asset } };
}

/** Imports whole HTML documents as legacy pages. They may be the site itself, or only a few extras beside its pages. */
async function* readPlainHtml(
  paths: Set<string>,
  otherPages: number,
  folder: FolderGeneratorRules,
  { readPlainPages }: ImportReaderOptions,
): AsyncGenerator<ImportItem> {
  const isMostlyHtml = paths.size >= otherPages;
  const isShown = (path: string) =>
    isPageFile(path)
      ? paths.has(path)
      : (isMostlyHtml || (PICTURE_OR_DOWNLOAD.test(path) && folder.fileAt(path) !== undefined)) &&
        !folder.exclusionOf(path, false);
  if (!readPlainPages || paths.size === 0) return;
  for await (const item of readPlainPages(isShown)) if (isMostlyHtml || !("profile" in item)) yield item;
}

async function* readFolder(root: string, options: ImportReaderOptions): AsyncGenerator<ImportItem> {
  const { files, problems } = await readOrThrowUnreadable(root, () => listFolder(root));
  const folder = new FolderGeneratorRules(root, options.prefix);
  const folderFiles: ImportFolderFile[] = [...files].map(([path, real]) => ({ path, real }));
  const isHugoLike =
    folderFiles.some(({ path }) => HUGO_CONFIG_PATTERN.test(path) || path.startsWith("config/_default/")) &&
    folderFiles.some(({ path }) => path.startsWith("content/"));
  const base = isHugoLike ? "content/" : "";
  const plainPathMetadata = (path: string) =>
    metadataFromPath(path.startsWith(base) ? path.slice(base.length) : path);

  const [markdown, html, plainHtml]: [MarkdownFile[], MarkdownFile[], Set<string>] = [[], [], new Set()];
  for (const file of folderFiles) {
    const { path, real } = file;
    if (!isPageFile(path) || COMMON_BUILD_FOLDERS.test(path)) continue;
    const { exclusion, generators } = folder.rulesFor(path);
    if (exclusion?.isBuildFile) continue;
    const isHtml = isHtmlFile(path);
    const isEleventy = generators.includes("Eleventy");
    if (isHtml && !isEleventy && !isGeneratorHtmlPage(`${basename(root)}/${path}`, real)) {
      if (!exclusion) plainHtml.add(path);
      continue;
    }
    const fromPath = metadataFromPath(folder.pagePath(path));
    fromPath.isHugo = generators.includes("Hugo");
    (isHtml ? html : markdown).push(toMarkdownFile(file, fromPath, plainPathMetadata(path)));
  }
  // If two files want one alias, the Markdown file gets it.
  const pages = [...markdown, ...html];
  if (pages.length + plainHtml.size + problems.length === 0) {
    throw new OffprintError("empty", `${root}: not read: it holds no Markdown files. Check the path.`);
  }
  const uuids = await assignPageAliases(pages, folder, options);
  for (const file of folderFiles) if (!isPageFile(file.path)) file.url = folder.fileAt(file.path)?.url;
  // Jekyll publishes HTML without front matter as it is.
  const readsPlainHtml =
    options.readPlainPages &&
    folder.generator === "Jekyll" &&
    (folder.site || plainHtml.size >= pages.length);
  for (const file of readsPlainHtml ? folderFiles : [])
    if (plainHtml.has(file.path))
      file.alias = prefixAlias(options.prefix, aliasFromUrl(percentEncodePath(file.path)));
  const addresses = new SiteAddresses(folderFiles, options.prefix ?? "");
  const site = new SiteItems(folder, pages, addresses, options);
  // Links written on Windows or macOS work there in any letter case.
  const exact = new Map(folderFiles.map((file) => [file.path, file]));
  const loose = new Map(folderFiles.map((file) => [looseKey(file.path), file]));
  const links: MarkdownLinkContext = {
    find: async (path) => exact.get(path) ?? loose.get(looseKey(path)),
    roots: folder.generator === "Hugo" ? ["content", "static", "assets"] : [".", "static", "public"],
    prefix: options.prefix,
    addresses,
    isListPath: (path) => site.isListPath(path),
    whyNotCopied: (file, isForDraft) => whyNotCopied(folder, file, isForDraft),
  };
  const isInUse = (uuid: string) => uuids.has(uuid);
  const context = { folder, links, options, isInUse, findByName: nameLookup(folderFiles) };
  for (const problem of problems) yield { problem };
  for (const page of pages) yield* site.itemsForPage(page, await readMarkdownItem(page, context));
  yield* site.itemsAfterPages(folderFiles, links);
  for (const [item, message] of folder.encodingNotes(pages.map(({ path }) => path)))
    yield { notice: { item, code: "attention", message } };

  if (readsPlainHtml)
    for await (const item of readPlainHtml(plainHtml, pages.length, folder, options))
      yield site.withGuesses(item, true);
  else for (const item of plainHtml) yield { problem: { item, code: "not-markdown", message: NOT_MARKDOWN } };

  for (const file of folderFiles) {
    const { path } = file;
    if (plainHtml.has(path)) continue;
    const wasPage =
      isHtmlFile(path) || (isPageFile(path) && path.startsWith(base) && !COMMON_BUILD_FOLDERS.test(path));
    // An excluded page that is unreadable now may have been published by an earlier import.
    const isRead = "fromPath" in file && (file.alias !== undefined || !folder.exclusionOf(path, true));
    const item = await withheldItem(file, isRead, wasPage ? plainPathMetadata(path) : undefined, context);
    if (item) yield item;
  }
}

/** A single file may link to anything in or below its folder. The folder is not listed, as it may be huge. */
async function readSingleFile(real: string, name: string, options: ImportReaderOptions): Promise<ImportItem> {
  const root = dirname(real);
  const folder = new FolderGeneratorRules(root, options.prefix);
  const find = async (path: string): Promise<ImportFolderFile | undefined> => {
    if (/(?:^|\/)\./.test(path)) return undefined;
    const inside = undefinedIfThrows(() => realPathIn(root, path));
    const found = inside && join(root, inside);
    if (!found || !(await stat(found)).isFile()) return undefined;
    const page = toMarkdownFile({ path, real: found }, metadataFromPath(path));
    if (MARKDOWN_FILE_PATTERN.test(path)) await assignPageAliases([page], folder, options);
    return page;
  };
  // The folder's name is used for `_posts`, `_drafts` and an index, which would otherwise be the front page.
  const parent = /^_?index\./i.test(name) || /^_(?:posts|drafts)$/.test(basename(root)) ? basename(root) : "";
  const fromPath = metadataFromPath(`${parent}/${name.replace(/(?:\.\w+)?$/, ".md")}`);
  fromPath.isHugo = folder.rulesFor(name).generators.includes("Hugo");
  const links: MarkdownLinkContext = {
    ...{ find, roots: ["."], prefix: options.prefix, isListPath: () => false },
    addresses: new SiteAddresses([], options.prefix ?? ""),
    whyNotCopied: (file, isForDraft) => whyNotCopied(folder, file, isForDraft),
  };
  const file = toMarkdownFile({ path: name, real }, fromPath);
  await assignPageAliases([file], folder, options);
  const findByName = (wanted: string) => find(posix.normalize(wanted));
  return readMarkdownItem(file, { folder, links, options, findByName, isInUse: () => false });
}

/** Reads a Markdown file, or all those in a folder, with any HTML that has front matter. */
export const readMarkdown: ImportReader = async function* (path, options = {}) {
  const real = await readOrThrowUnreadable(path, () => realpath(path));
  if ((await stat(real)).isDirectory()) yield* readFolder(real, options);
  else yield await readSingleFile(real, basename(path), options);
};
