import { posix } from "node:path";
import { uuidFrom } from "../../core/index.ts";
import { legacyUuid } from "../aliases.ts";
import { MARKDOWN_FILE } from "../folder.ts";
import type { ReadOptions } from "../item.ts";
import type { FrontMatter } from "./front-matter/parse.ts";
import { type Place, wantedAlias } from "./metadata.ts";

/**
 * Nothing in a folder tells a moved copy of it from another folder, so only a prefix keeps two apart.
 * `path` is given for a page whose alias another file had first.
 */
export function pageUuid(alias: string, { date }: Place, path = ""): string {
  return uuidFrom(`markdown:${alias}:${date ?? path}`);
}

/**
 * The uuids that a file has got if it was ever read without its generator's rules: an HTML file as a legacy
 * page, and Markdown at the `plainPlace` and without front matter like `---json`.
 */
export function earlierUuids(
  { path, plainPlace, alias }: { path: string; plainPlace: Place; alias?: string | undefined },
  matter: FrontMatter | undefined,
  { prefix = "" }: ReadOptions,
): string[] {
  if (!MARKDOWN_FILE.test(path)) {
    // A post may have been imported by itself. Any other name is too common to go by.
    const paths = new Set(plainPlace.date && plainPlace.isPost ? [path, posix.basename(path)] : [path]);
    return [...paths].map((each) => legacyUuid(prefix, each.normalize("NFC")));
  }
  const plainAlias = wantedAlias(matter?.language ? undefined : matter, plainPlace, prefix);
  const asSecond = pageUuid(plainAlias, plainPlace, path);
  return [...new Set(plainAlias === alias ? [asSecond] : [asSecond, pageUuid(plainAlias, plainPlace)])];
}
