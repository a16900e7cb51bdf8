import { readdirSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { fileKey } from "../../../format/index.ts";

/** A file that is really inside the folder. */
export interface Located {
  /** Its path from the root, spelled as on disk. */
  source: string;
  /** The same with symbolic links followed. */
  real: string;
  /** The full path to open. */
  file: string;
}

/** Where `path` really is, from `root` (itself a real path), or undefined if that is outside. */
export function realPathIn(root: string, path: string): string | undefined {
  const real = relative(root, realpathSync.native(join(root, path)));
  return real === ".." || real.startsWith(`..${sep}`) || isAbsolute(real)
    ? undefined
    : real.split(sep).join("/");
}

function spelledAsOnDisk(root: string, segments: string[]): string | undefined {
  let path = "";
  for (const segment of segments) {
    if (realPathIn(root, path) === undefined) return undefined;
    const names = readdirSync(join(root, path));
    const key = fileKey(segment);
    const name = names.includes(segment) ? segment : names.sort().find((each) => fileKey(each) === key);
    if (name === undefined) return undefined;
    path = path ? `${path}/${name}` : name;
  }
  return path;
}

/** Finds a regular file on disk as it is now, in any letter case, and never outside `root`. */
export function locate(root: string, path: string): Located | undefined {
  const segments = path.split("/").filter(Boolean);
  if (segments.some((segment) => /^\.\.?$|[\0\\]/.test(segment))) return undefined;
  try {
    const exact = segments.join("/");
    const source = statSync(join(root, exact), { throwIfNoEntry: false })
      ? exact
      : spelledAsOnDisk(root, segments);
    const real = source && realPathIn(root, source);
    if (!source || !real || !statSync(join(root, real)).isFile()) return undefined;
    return { source, real, file: join(root, real) };
  } catch {
    // Missing, unreadable, or a loop of links: there is no such file for a visitor.
    return undefined;
  }
}
