import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { caseFoldedPath } from "../../../format/index.ts";
import { realPathIn } from "../../folder.ts";
import { undefinedIfThrows } from "../../read-errors.ts";

export interface LocatedLegacyFile {
  /** Its path relative to the root, spelled as on disk. */
  source: string;
  /** The same with symbolic links followed. */
  real: string;
  /** The full path to open. */
  file: string;
}

function spelledAsOnDisk(root: string, segments: string[]): string | undefined {
  let path = "";
  for (const segment of segments) {
    if (realPathIn(root, path) === undefined) return undefined;
    const names = readdirSync(join(root, path));
    const key = caseFoldedPath(segment);
    const name = names.includes(segment)
      ? segment
      : names.sort().find((each) => caseFoldedPath(each) === key);
    if (name === undefined) return undefined;
    path = path ? `${path}/${name}` : name;
  }
  return path;
}

/** Finds a regular file on disk as it is now, in any letter case, and never outside `root`. */
export function locateLegacyFile(root: string, path: string): LocatedLegacyFile | undefined {
  const segments = path.split("/").filter(Boolean);
  if (segments.some((segment) => /^\.\.?$|[\0\\]/.test(segment))) return undefined;
  // A missing or unreadable file, or a loop of symlinks, counts as not found.
  return undefinedIfThrows(() => {
    const exact = segments.join("/");
    const source = statSync(join(root, exact), { throwIfNoEntry: false })
      ? exact
      : spelledAsOnDisk(root, segments);
    const real = source && realPathIn(root, source);
    if (!source || !real || !statSync(join(root, real)).isFile()) return undefined;
    return { source, real, file: join(root, real) };
  });
}

/** The path below the prefix that a request names, decoded once. Undefined if it is not under the prefix. */
export function pathBelowPrefix(prefix: string, requestPath: string): string | undefined {
  const path = undefinedIfThrows(() => decodeURIComponent(requestPath.replace(/[?#].*/s, "")));
  if (path === undefined) return undefined;
  const segments = path.split(/[/\\]/).filter(Boolean);
  const start = segments.splice(0, prefix ? prefix.split("/").length : 0);
  return caseFoldedPath(start.join("/")) === caseFoldedPath(prefix) ? segments.join("/") : undefined;
}
