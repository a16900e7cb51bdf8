import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { isArchivePageFile, isArchivePageFolder, isUploadPath, UPLOADS_FOLDER } from "../../format/index.ts";
import { cannotOpenMessage, fileSignature, SYMLINK_MESSAGE } from "./file-state.ts";
import { type ConfinedFolder, isNotFoundError } from "./folder.ts";
import { TYPED_SOURCES_FOLDER, uuidOfTypedSource } from "./sidecars.ts";

interface ArchiveListing {
  /** The signature of each page file, by path. */
  pages: Map<string, string>;
  /** Files and folders that cannot be opened, with the reason. Files behind them must not count as deleted. */
  blocked: Map<string, string>;
}

const FILES_BETWEEN_YIELDS = 1000;

/** Finds every page file in the archive, pausing often enough for a server to go on answering. */
export async function listPageFiles(
  { root, fs }: ConfinedFolder,
  { signatures = true } = {},
): Promise<ArchiveListing> {
  const pages = new Map<string, string>();
  const blocked = new Map<string, string>();
  const attempt = <Result>(path: string, work: () => Result): Result | undefined => {
    try {
      return work();
    } catch (error) {
      if (!isNotFoundError(error)) blocked.set(path, cannotOpenMessage(error));
      else if (path.includes("\uFFFD")) blocked.set(path, "its name is not UTF-8. Rename it.");
      return undefined;
    }
  };

  const folders = [""];
  for (let folder = folders.pop(); folder !== undefined; folder = folders.pop()) {
    const full = `${root}/${folder}`;
    const entries = attempt(folder, () => fs.readdirSync(full, { withFileTypes: true })) ?? [];
    for (const entry of entries) {
      const path = folder === "" ? entry.name : `${folder}/${entry.name}`;
      if (entry.isSymbolicLink()) {
        if (isArchivePageFolder(path)) blocked.set(path, SYMLINK_MESSAGE);
      } else if (entry.isDirectory()) {
        if (isArchivePageFolder(path)) folders.push(path);
      } else if (isArchivePageFile(path)) {
        const stats = signatures && attempt(path, () => fs.lstatSync(`${root}/${path}`));
        if (stats !== undefined) pages.set(path, stats ? fileSignature(stats) : "");
        if (pages.size % FILES_BETWEEN_YIELDS === 0) await yieldToEventLoop();
      }
    }
  }
  return { pages, blocked };
}

/** Returns true if the file, or a folder above it, could not be opened. */
export function isPathBlocked({ blocked }: ArchiveListing, file: string): boolean {
  if (blocked.size === 0) return false;
  const segments = file.split("/");
  return blocked.has("") || segments.some((_, index) => blocked.has(segments.slice(0, index + 1).join("/")));
}

/** The ordinary files below `path` that are not hidden. A folder that cannot be opened has none. */
export function listFilesBelow(folder: ConfinedFolder, path: string): string[] {
  try {
    if (!folder.stat(path)?.isDirectory()) return [];
    return folder.fs
      .readdirSync(folder.resolve(path), { withFileTypes: true })
      .filter(({ name }) => !name.startsWith("."))
      .flatMap((entry) =>
        entry.isFile() ? `${path}/${entry.name}` : listFilesBelow(folder, `${path}/${entry.name}`),
      );
  } catch {
    return [];
  }
}

/** What file managers leave in a folder of pictures, and change as they please. */
const FILE_MANAGER_FILE = /\/(?:thumbs\.db|desktop\.ini)$/i;

/** Holds a file for each upload that is private unless a published page uses it. */
export const ATTACHMENT_MARKS_FOLDER = ".offprint/attachments";

/** The uploads, the marks of private ones, and the typed sources. */
export function listSideFiles(folder: ConfinedFolder): string[] {
  const uploads = listFilesBelow(folder, UPLOADS_FOLDER).filter((path) => !FILE_MANAGER_FILE.test(path));
  const marks = listFilesBelow(folder, ATTACHMENT_MARKS_FOLDER).filter((path) => /\/[0-9a-f]+$/.test(path));
  return uploads.concat(marks, listFilesBelow(folder, TYPED_SOURCES_FOLDER).filter(uuidOfTypedSource));
}

export const TRASH_FOLDER = ".offprint/trash";

/** Whether the upload at this path in the archive was deleted on purpose. The trash then has a folder for it. */
export function isDeletedUpload(folder: ConfinedFolder, path: string): boolean {
  const trashed = `${TRASH_FOLDER}/${path}`;
  return isUploadPath(path) && folder.has(trashed) && listFilesBelow(folder, trashed).length > 0;
}
