import { readdir, realpath, stat } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { codeOf, type Problem } from "../core/index.ts";
import { causeOf } from "./item.ts";
import { hasFrontMatter, startOfFile } from "./legacy/load.ts";

export const MARKDOWN_FILE = /\.(?:md|markdown|mdown|mkdn?)$/i;
export const HTML_FILE = /\.(?:html?|xhtml|shtml)(?:\.[a-z-]{2,5})*$/i;

const POST = /(?:^|\/)(?:_drafts\/|_posts\/(?:.*\/)?\d{4}-\d\d?-\d\d?-)/;
const NOT_CONTENT = /^(?:\.|~\$|(?:node_modules|__MACOSX)$)/;

export function isHtmlFile(path: string): boolean {
  return HTML_FILE.test(path) && !MARKDOWN_FILE.test(path);
}

/** Whether an HTML file is what a generator makes a page from. Jekyll's posts need no front matter. */
export function isHtmlSource(path: string, real: string): boolean {
  return POST.test(path) || hasFrontMatter(startOfFile(real));
}

export interface Listing {
  /** Real paths by the path relative to the folder, with `/` between parts, in sorted order. */
  files: Map<string, string>;
  problems: Problem[];
}

/** The real path of `path`, if that is inside `root`, which is itself a real path. */
export async function realPathInside(root: string, path: string): Promise<string | undefined> {
  const real = await realpath(path);
  const way = relative(root, real);
  return way.split(sep)[0] === ".." || isAbsolute(way) ? undefined : real;
}

/** The files below a real path, apart from hidden ones and those that a symlink would fetch from outside. */
export async function listFolder(root: string): Promise<Listing> {
  const { files, problems }: Listing = { files: new Map(), problems: [] };

  async function visitLink(path: string): Promise<void> {
    const real = await realPathInside(root, join(root, path));
    if (real === undefined) {
      const message = "not read: it is a symlink that leads out of the folder. Copy its target in.";
      problems.push({ item: path, code: "outside-folder", message });
    } else if ((await stat(real)).isFile()) {
      // A linked folder is listed under its own name, which also rules out loops.
      files.set(path, real);
    }
  }

  async function visit(folder: string): Promise<void> {
    const entries = await readdir(join(root, folder), { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (NOT_CONTENT.test(entry.name)) continue;
      const path = folder + entry.name;
      try {
        if (entry.isDirectory()) await visit(`${path}/`);
        else if (entry.isFile()) files.set(path, join(root, path));
        else if (entry.isSymbolicLink()) await visitLink(path);
      } catch (error) {
        problems.push({ item: path, code: codeOf(error), message: causeOf(error) });
      }
    }
  }

  await visit("");
  return { files, problems };
}
