import { posix } from "node:path";
import { uuidFrom } from "../../core/index.ts";
import { legacyUuid } from "../aliases.ts";
import { MARKDOWN_FILE } from "../folder.ts";
import type { ReaderOptions } from "../item.ts";
import { type FrontMatter, withoutFrontMatter } from "./front-matter/parse.ts";
import { type PathMetadata, wantedAlias } from "./metadata.ts";

/**
 * Nothing in a folder tells a moved copy of it from another folder, so only a prefix keeps two apart.
 * `path` is given for a page whose alias another file had first.
 */
export function markdownPageUuid(alias: string, { date }: PathMetadata, path = ""): string {
  return uuidFrom(`markdown:${alias}:${date ?? path}`);
}

/**
 * The uuids that a file has got if it was ever read without its generator's rules: an HTML file as a legacy
 * page, and Markdown at the `plainPlace` and without front matter like `---json`.
 */
export function earlierUuids(
  { path, fromPlainPath, alias }: { path: string; fromPlainPath: PathMetadata; alias?: string | undefined },
  frontMatter: FrontMatter | undefined,
  { prefix = "" }: ReaderOptions,
): string[] {
  if (!MARKDOWN_FILE.test(path)) {
    // A post may have been imported by itself. Any other name is too common to go by.
    const paths = new Set(fromPlainPath.date && fromPlainPath.isPost ? [path, posix.basename(path)] : [path]);
    return [...paths].map((each) => legacyUuid(prefix, each.normalize("NFC")));
  }
  const readable = frontMatter && !frontMatter.language ? frontMatter : withoutFrontMatter("");
  const plainAlias = wantedAlias(readable, fromPlainPath, prefix);
  const uuids = new Set([markdownPageUuid(plainAlias, fromPlainPath, path)]);
  if (plainAlias !== alias) uuids.add(markdownPageUuid(plainAlias, fromPlainPath));
  return [...uuids];
}
