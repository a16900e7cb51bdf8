import { uuidFromName } from "../core/index.ts";
import { canonicalPath, normaliseAlias } from "../format/index.ts";
import { undefinedIfThrows } from "./read-errors.ts";

/** The uuid of a legacy page's node. `prefix` must be normalised, and `source` is the page's path in its folder. */
export function legacyUuid(prefix: string, source: string): string {
  return uuidFromName(`legacy:${prefix}:${source}`);
}

/** A path prefix in canonical form, or "" for the root. Throws if no page could have an alias under it. */
export function normaliseAliasPrefix(text = ""): string {
  return canonicalPath(text) === "" ? "" : (normaliseAlias(text) ?? "");
}

/** Whether a path can be an alias exactly as it is spelled. */
export function isValidAlias(path: string): boolean {
  return undefinedIfThrows(() => normaliseAlias(path)) === path;
}
