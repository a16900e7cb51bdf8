/** Assigns aliases to the page files of a Markdown import, and turns each file into an import item. */
import { problemFromError } from "../../core/index.ts";
import { isHtmlFile } from "../folder.ts";
import type { ImportItem, ImportReaderOptions } from "../item.ts";
import type { FolderGeneratorRules } from "./generators/folder-rules.ts";
import { type ImportFolderFile, type MarkdownLinkContext, rewritePageLinks } from "./links.ts";
import { markdownPageMetadata, type PathMetadata } from "./metadata.ts";
import { buildMarkdownPage, readMarkdownFile } from "./page.ts";
import { earlierImportUuids, markdownPageUuid } from "./uuids.ts";

export interface MarkdownFile extends ImportFolderFile {
  fromPath: PathMetadata;
  /** The same, but ignoring the generator's config, as an earlier import may have done. */
  fromPlainPath: PathMetadata;
  isHtml: boolean;
  /** The file that already had the alias that this one wanted. */
  aliasOwner?: string;
  formerAliases?: string[];
}

export interface MarkdownReadContext {
  folder: FolderGeneratorRules;
  links: MarkdownLinkContext;
  options: ImportReaderOptions;
  /** Whether some page of this import has the uuid. */
  isInUse(uuid: string): boolean;
}

export function toMarkdownFile(file: ImportFolderFile, fromPath: PathMetadata, fromPlainPath = fromPath) {
  return Object.assign(file, { fromPath, fromPlainPath, isHtml: isHtmlFile(file.path) });
}

export async function readWantedAliases(file: MarkdownFile, options: ImportReaderOptions) {
  try {
    const { frontMatter } = await readMarkdownFile(file.real);
    const { alias, formerAliases } = markdownPageMetadata(frontMatter, file.fromPath, [], options);
    return { alias, formerAliases };
  } catch {
    // The error is reported later, when the page is read.
    return {};
  }
}

export async function readMarkdownItem(
  file: MarkdownFile,
  context: MarkdownReadContext,
): Promise<ImportItem> {
  const { path, fromPath, aliasOwner, isHtml } = file;
  const { folder, links, options, isInUse } = context;
  try {
    const source = await readMarkdownFile(file.real);
    const page = buildMarkdownPage(source, file, folder.rulesFor(path), options);
    const { alias: wanted, status } = page.input;
    const linking = { path, isHtml, isDraft: status === "draft" };
    const { body, assets, notes: linkNotes } = await rewritePageLinks(page.input.body, linking, links);
    const notes = [...page.notes, ...linkNotes];
    const alias = file.alias ?? wanted;
    if (aliasOwner) notes.push(`${aliasOwner} has the alias "${wanted}", so this page is at "${alias}".`);
    const uuid = markdownPageUuid(wanted, fromPath, aliasOwner && path);
    const input = { uuid, ...page.input, alias, body };
    const earlier = earlierImportUuids({ ...file, alias: wanted }, source.frontMatter, options);
    return {
      ...{ source: path, input, notes, datesFromFile: page.datesFromFile },
      earlierUuids: earlier.filter((each) => each !== input.uuid && !isInUse(each)),
      ...(assets.length > 0 && { assets }),
    };
  } catch (error) {
    return { problem: problemFromError(path, error) };
  }
}

/** Runs before any page is read, since a page may link to a later one. Returns the pages' uuids. */
export async function assignPageAliases(
  files: MarkdownFile[],
  options: ImportReaderOptions,
): Promise<Set<string>> {
  for (const file of files) Object.assign(file, await readWantedAliases(file, options));
  const owners = new Map(files.toReversed().map((file) => [file.alias, file]));
  const uuids = new Set<string>();
  for (const file of files) {
    const owner = owners.get(file.alias);
    if (file.alias === undefined || !owner) continue;
    uuids.add(markdownPageUuid(file.alias, file.fromPath, owner === file ? "" : file.path));
    if (owner === file) continue;
    let count = 2;
    while (owners.has(`${file.alias}-${count}`)) count++;
    file.aliasOwner = owner.path;
    file.alias = `${file.alias}-${count}`;
    owners.set(file.alias, file);
  }
  return uuids;
}
