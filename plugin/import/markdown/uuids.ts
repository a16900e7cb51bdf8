import { posix } from "node:path";
import { uuidFromName } from "../../core/index.ts";
import { legacyUuid } from "../aliases.ts";
import { MARKDOWN_FILE_PATTERN } from "../folder.ts";
import type { ImportReaderOptions } from "../item.ts";
import { emptyFrontMatter, type FrontMatter } from "./front-matter/parse.ts";
import { type PathMetadata, wantedAlias } from "./metadata.ts";

/**
 * A page's uuid depends on its alias, not on where its folder is, so only a prefix keeps two folders apart. Pass
 * `path` for a page whose alias another file had first.
 */
export function markdownPageUuid(alias: string, { date }: PathMetadata, path = ""): string {
  return uuidFromName(`markdown:${alias}:${date ?? path}`);
}

/**
 * The uuids that a file got if an earlier import ignored its generator's rules. That import read an HTML file as a
 * legacy page, and Markdown by `fromPlainPath` and without front matter like `---json`.
 */
export function earlierImportUuids(
  { path, fromPlainPath, alias }: { path: string; fromPlainPath: PathMetadata; alias?: string },
  frontMatter: FrontMatter | undefined,
  { prefix = "" }: ImportReaderOptions,
): string[] {
  if (!MARKDOWN_FILE_PATTERN.test(path)) {
    // A dated post may have been imported alone, under its bare name. Other names are too common to rely on.
    const paths = new Set(fromPlainPath.date && fromPlainPath.isPost ? [path, posix.basename(path)] : [path]);
    return [...paths].map((each) => legacyUuid(prefix, each.normalize("NFC")));
  }
  const readable = frontMatter && !frontMatter.language ? frontMatter : emptyFrontMatter("");
  const plainAlias = wantedAlias(readable, fromPlainPath, prefix);
  const uuids = new Set([markdownPageUuid(plainAlias, fromPlainPath, path)]);
  if (plainAlias !== alias) uuids.add(markdownPageUuid(plainAlias, fromPlainPath));
  return [...uuids];
}
