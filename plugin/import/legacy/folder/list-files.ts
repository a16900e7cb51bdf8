import { stat } from "node:fs/promises";
import { join } from "node:path";
import { errorCode, type Problem } from "../../../core/index.ts";
import {
  detectGenerator,
  detectGeneratorAbove,
  generatorSourceMessage,
  refuseGeneratorSource,
} from "../../detect-generator.ts";
import { readFolderSorted, realPathIn } from "../../folder.ts";
import { fileRefusalByContent } from "../../inspect-file.ts";
import { type FileFilter, isLegacyPageName } from "./file-filter.ts";

export interface LegacyFolder {
  /** A real path. */
  root: string;
  /** The file's name, if only one file of the folder is imported. */
  only?: string;
  prefix: string;
  refusalFor: FileFilter;
  isShown?: (path: string) => boolean;
  aliasOwnerOf?: (alias: string) => string | undefined;
}

export interface LegacyFileList {
  pages: string[];
  assets: string[];
  skipped: Problem[];
  failed: Problem[];
}

export function unreadableFileProblem(item: string, error: unknown): Problem {
  const message = `not read: the system says ${errorCode(error)}. Check its permissions, and that its name is UTF-8.`;
  return { item, code: "unreadable", message };
}

/** Lists a folder in a fixed order. A symlink is followed only if its target would be accepted too. */
export async function listLegacyFiles(location: LegacyFolder): Promise<LegacyFileList> {
  const { root, only, refusalFor, isShown } = location;
  const listing: LegacyFileList = { pages: [], assets: [], skipped: [], failed: [] };
  const skip = (item: string, code: string, message: string) =>
    void listing.skipped.push({ item, code, message });

  async function follow(path: string, linked: boolean): Promise<void> {
    const target = await stat(join(root, path)).catch(() => undefined);
    const real = target && realPathIn(root, path);
    if (!target || real === undefined) {
      return skip(path, "outside", "it is a link that leads nowhere or out of the folder. Copy the file in.");
    }
    const refusal = real ? refusalFor(real) : undefined;
    if (refusal) return skip(path, refusal.code, refusal.message);
    const found = !isShown && detectGeneratorAbove(root, real);
    if (found) return skip(path, "generator-source", generatorSourceMessage(found));
    if (target.isFile() && isLegacyPageName(real) && !isLegacyPageName(path))
      return skip(path, "page-source", "it is a link to a page's source.");
    if (target.isFile()) return take(path);
    // Folder symlinks inside a symlinked folder are not followed, as they could loop.
    if (!target.isDirectory() || linked || real === "" || path.startsWith(`${real}/`)) {
      return skip(path, "loop", "it is a link to a folder that is taken already.");
    }
    await visit(path, true);
  }

  function take(path: string): void {
    const refusal = fileRefusalByContent(join(root, path));
    if (refusal) skip(path, refusal.code, refusal.message);
    else if (isShown?.(path) ?? true) (isLegacyPageName(path) ? listing.pages : listing.assets).push(path);
  }

  async function visit(folder: string, linked: boolean): Promise<void> {
    const entries = await readFolderSorted(join(root, folder));
    const names = entries.map(({ name }) => name);
    const found = folder && !isShown && detectGenerator(join(root, folder), names);
    if (found) return skip(folder, "generator-source", generatorSourceMessage(found));
    for (const entry of entries) {
      const path = folder ? `${folder}/${entry.name}` : entry.name;
      // The slash keeps a folder such as `example.pl` from being taken for a script.
      const refusal = refusalFor(entry.isDirectory() ? `${path}/` : path);
      try {
        if (refusal) skip(path, refusal.code, refusal.message);
        else if (entry.isSymbolicLink()) await follow(path, linked);
        else if (entry.isDirectory()) await visit(path, linked);
        else if (!entry.isFile()) skip(path, "special", "it is not a regular file.");
        else {
          // Node cannot open a file whose name is not UTF-8. This throws, so that the file is reported.
          if (entry.name.includes("\uFFFD")) await stat(join(root, path));
          take(path);
        }
      } catch (error) {
        listing.failed.push(unreadableFileProblem(path, error));
      }
    }
  }

  if (only) {
    const refusal = fileRefusalByContent(join(root, only));
    if (refusal) skip(only, refusal.code, refusal.message);
    else listing.pages.push(only);
  } else {
    if (!isShown) refuseGeneratorSource(root);
    await visit("", false);
  }
  return listing;
}
