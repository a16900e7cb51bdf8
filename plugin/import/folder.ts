import { type Dirent, realpathSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { errorCode, type Problem } from "../core/index.ts";
import { hasFrontMatter, readStartAsText } from "./inspect-file.ts";
import { describeReadError } from "./read-errors.ts";

export const MARKDOWN_FILE_PATTERN = /\.(?:md|markdown|mdown|mkdn?)$/i;
export const HTML_FILE_PATTERN = /\.(?:html?|xhtml|shtml)(?:\.[a-z-]{2,5})*$/i;

const POST = /(?:^|\/)(?:_drafts\/|_posts\/(?:.*\/)?\d{4}-\d\d?-\d\d?-)/;
const NOT_CONTENT = /^(?:\.|~\$|(?:node_modules|__MACOSX)$)/;

export function isHtmlFile(path: string): boolean {
  return HTML_FILE_PATTERN.test(path) && !MARKDOWN_FILE_PATTERN.test(path);
}

/** Whether an HTML file is a generator's input: it has front matter, or is a Jekyll post, which needs none. */
export function isGeneratorHtmlPage(path: string, real: string): boolean {
  return POST.test(path) || hasFrontMatter(readStartAsText(real));
}

/**
 * Follows the symlinks in `path`. Both it and the result are relative to `root`, which must be a real path.
 * Returns undefined if they lead out of `root`.
 */
export function realPathIn(root: string, path: string): string | undefined {
  const real = relative(root, realpathSync.native(join(root, path)));
  return real.split(sep)[0] === ".." || isAbsolute(real) ? undefined : real.replaceAll(sep, "/");
}

export async function readFolderSorted(folder: string): Promise<Dirent[]> {
  return (await readdir(folder, { withFileTypes: true })).sort((a, b) => (a.name < b.name ? -1 : 1));
}

/**
 * Lists the files below the real path `root` in sorted order, except hidden ones and symlinks that lead out of it.
 * `files` maps each relative path, with forward slashes, to the file's real path.
 */
export async function listFolder(root: string) {
  const files = new Map<string, string>();
  const problems: Problem[] = [];

  async function visitLink(path: string): Promise<void> {
    const real = realPathIn(root, path);
    if (real === undefined) {
      const message = "not read: it is a symlink that leads out of the folder. Copy its target in.";
      problems.push({ item: path, code: "outside-folder", message });
    } else if ((await stat(join(root, real))).isFile()) {
      // Symlinks to folders are skipped, which rules out loops. Their files are listed under the real folder.
      files.set(path, join(root, real));
    }
  }

  async function visit(folder: string): Promise<void> {
    for (const entry of await readFolderSorted(join(root, folder))) {
      if (NOT_CONTENT.test(entry.name)) continue;
      const path = folder + entry.name;
      try {
        if (entry.isDirectory()) await visit(`${path}/`);
        else if (entry.isFile()) files.set(path, join(root, path));
        else if (entry.isSymbolicLink()) await visitLink(path);
      } catch (error) {
        problems.push({ item: path, code: errorCode(error), message: describeReadError(error) });
      }
    }
  }

  await visit("");
  return { files, problems };
}
