/** Gives each page file its uuid and its alias. That comes before any page is read in full, since pages link to later ones. */
import { isValidAlias } from "../aliases.ts";
import { isHtmlFile } from "../folder.ts";
import type { ImportReaderOptions } from "../item.ts";
import { tryParseDate } from "../publish-status.ts";
import type { ImportFolderFile } from "./addresses.ts";
import type { FolderGeneratorRules } from "./generators/folder-rules.ts";
import type { GeneratedPage } from "./generators/rules.ts";
import { aliasFromUrl, markdownPageMetadata, type PathMetadata, wantedAlias } from "./metadata.ts";
import { readMarkdownFile } from "./page.ts";
import { markdownPageUuid } from "./uuids.ts";

export interface MarkdownFile extends ImportFolderFile {
  fromPath: PathMetadata;
  /** The same, but ignoring the generator's config, as an earlier import may have done. */
  fromPlainPath: PathMetadata;
  isHtml: boolean;
  uuid?: string;
  /** The alias by its own keys and path. Its uuid comes from that, so a new permalink rule moves the same node. */
  ownAlias?: string;
  /** The file that already had the alias that this one wanted. */
  aliasOwner?: string;
  generated?: GeneratedPage;
  /** Its front matter or its generator's settings hide it. */
  isDraft?: boolean;
  created?: string;
  /** Its terms' names by vocabulary. */
  terms?: Record<string, string[]>;
}

export function toMarkdownFile(
  file: ImportFolderFile,
  fromPath: PathMetadata,
  fromPlainPath = fromPath,
): MarkdownFile {
  return Object.assign(file, { fromPath, fromPlainPath, isHtml: isHtmlFile(file.path) });
}

async function readAddresses(file: MarkdownFile, folder: FolderGeneratorRules, options: ImportReaderOptions) {
  const { frontMatter } = await readMarkdownFile(file.real);
  const generated = folder.pageAt(file.path, frontMatter.values);
  const {
    alias,
    formerAliases = [],
    status,
    terms,
    created,
  } = markdownPageMetadata(frontMatter, { ...file, generated }, [], options);
  // A site that was served below a path keeps those addresses too, for when it is served at the root.
  const basePath = options.prefix ? "" : (folder.siteOf(file.path)?.basePath ?? "");
  const belowBase = basePath
    ? [alias, ...formerAliases].map((path) => aliasFromUrl(`${basePath}/${path.replace(/^index$/, "")}`))
    : [];
  return {
    ...{
      alias,
      generated,
      terms,
      created: tryParseDate(created),
      ownAlias: wantedAlias(frontMatter, file.fromPath, options.prefix),
    },
    formerAliases: [...formerAliases, ...belowBase.filter(isValidAlias)],
    isDraft: status === "draft" || Boolean(folder.exclusionOf(file.path, true) ?? generated?.draftReason),
  };
}

function assignUuids(files: MarkdownFile[]): Set<string> {
  const [seen, uuids] = [new Set<string>(), new Set<string>()];
  for (const file of files) {
    const { ownAlias, fromPath, path } = file;
    if (ownAlias === undefined) continue;
    const usual = markdownPageUuid(ownAlias, fromPath, seen.has(ownAlias) ? path : "");
    // Two translations of a post may share both their slug and the date in their names.
    file.uuid = uuids.has(usual) ? markdownPageUuid(ownAlias, { ...fromPath, date: undefined }, path) : usual;
    seen.add(ownAlias);
    uuids.add(file.uuid);
  }
  return uuids;
}

/** Of several files that want one alias, the first gets it. In a generator's site, that is the first one it shows. */
function numberEqualAliases(files: MarkdownFile[]): void {
  const isUnshown = (file: MarkdownFile) =>
    Number(file.isDraft === true && file.generated !== undefined && !file.generated.isGuess);
  const owners = new Map(
    files
      .toSorted((a, b) => isUnshown(a) - isUnshown(b))
      .reverse()
      .map((file) => [file.alias, file]),
  );
  for (const file of files) {
    const owner = owners.get(file.alias);
    if (file.alias === undefined || !owner || owner === file) continue;
    let count = 2;
    while (owners.has(`${file.alias}-${count}`)) count++;
    file.aliasOwner = owner.path;
    file.alias = `${file.alias}-${count}`;
    owners.set(file.alias, file);
  }
}

/** Returns the pages' uuids. A file that cannot be read gets no alias. Its error is reported when the page is read. */
export async function assignPageAliases(
  files: MarkdownFile[],
  folder: FolderGeneratorRules,
  options: ImportReaderOptions,
): Promise<Set<string>> {
  for (const file of files) Object.assign(file, await readAddresses(file, folder, options).catch(() => ({})));
  numberEqualAliases(files);
  return assignUuids(files);
}
