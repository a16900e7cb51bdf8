import { readFileSync } from "node:fs";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { errorCode, type Problem } from "../../../core/index.ts";
import {
  detectGenerator,
  detectGeneratorAbove,
  generatorSourceMessage,
  refuseGeneratorSource,
} from "../../detect-generator.ts";
import { isHtmlDocument } from "../../file-types.ts";
import { readFolderSorted, realPathIn } from "../../folder.ts";
import { fileRefusalByContent, readStartAsText } from "../../inspect-file.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { type FileFilter, IS_SERVER_SOURCE, isLegacyPageName } from "./file-filter.ts";
import { hasScriptSuffix, urlInFileName } from "./mirror-names.ts";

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

/** Whether a file is a page although its name does not say so, as with `about` or `index.php?page=2`. */
export function isPageByContent(path: string, file: string): boolean {
  const url = urlInFileName(path);
  // Any other suffix names a type, and a page saved as `.txt` is meant to be read as text.
  const hasType = /\.(?=\d?[a-z])[a-z\d]{1,5}$/i.test(url?.path ?? path);
  const mayBePage = !hasType || (url && (isLegacyPageName(url.path) || hasScriptSuffix(url.path)));
  return Boolean(mayBePage) && isHtmlDocument(readStartAsText(file));
}

export function holdsServerCode(file: string): boolean {
  return /<\?(?!xml)|<%|<cf\w|^#!/i.test(undefinedIfThrows(() => readFileSync(file, "latin1")) ?? "<%");
}

/** In a mirror, `contact.php` is what the program showed. Elsewhere it is the program, and stays skipped. */
function takeSavedScriptPages({ root, refusalFor }: LegacyFolder, listing: LegacyFileList): void {
  if (!listing.pages.some(urlInFileName)) return;
  listing.skipped = listing.skipped.filter(({ item, code }) => {
    const isScript =
      code === "server-source" && hasScriptSuffix(item) && !refusalFor(item.replace(/\.\w+$/, ".html"));
    const isPage =
      isScript && realPathIn(root, item) === item && isHtmlDocument(readStartAsText(join(root, item)));
    if (!isPage || holdsServerCode(join(root, item))) return true;
    listing.pages.push(item);
    return false;
  });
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
    const file = join(root, path);
    const isUnnamedPage = !isLegacyPageName(path) && isPageByContent(path, file);
    const refusal =
      fileRefusalByContent(file) ?? (isUnnamedPage && holdsServerCode(file) ? IS_SERVER_SOURCE : undefined);
    if (refusal) skip(path, refusal.code, refusal.message);
    else if (isShown?.(path) ?? true)
      (isUnnamedPage || isLegacyPageName(path) ? listing.pages : listing.assets).push(path);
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
    if (!isShown) takeSavedScriptPages(location, listing);
  }
  return listing;
}
