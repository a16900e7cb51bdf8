import { readFileSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { errorCode, hashOf, LIMITS, OffprintError } from "../../core/index.ts";
import { decodeNonHtmlText } from "../../html/index.ts";

/** Each file asked for, with the hash of its content; null where it could not be read. */
export type FileHashes = Record<string, string | null>;

/** A stylesheet's only access to the disk. It reads inside `folders` alone, and records what it has read. */
export function createConfinedReader(folders: string[]) {
  const sources: FileHashes = {};
  return {
    sources,
    read(location: string): string {
      const file = fileAt(location);
      sources[file] = null;
      const bytes = readInside(folders, file);
      sources[file] = hashOf(bytes);
      return decodeNonHtmlText(bytes).text;
    },
  };
}

/** Whether all these files still have the recorded content. One that may no longer be read counts as changed. */
export function areFilesUnchanged(sources: FileHashes, folders: string[]): boolean {
  return Object.entries(sources).every(([file, hash]) => {
    try {
      return hashOf(readInside(folders, file)) === hash;
    } catch {
      return hash === null;
    }
  });
}

function fileAt(location: string): string {
  // A file URL with a host, like a path that starts with two slashes, is a network share on Windows.
  if (/^file:\/(\/\/)?[^/\\]/i.test(location)) return fileURLToPath(location);
  if (isAbsolute(location) && !/^[/\\]{2}/.test(location)) return location;
  throw refusal(
    `${location} is not a local file, and stylesheets reach no network. Keep a copy beside the stylesheet`,
  );
}

function readInside(folders: string[], file: string): Buffer {
  const outside = () =>
    refusal(`${file} is outside the folders that this stylesheet may read. Move it beside the stylesheet`);
  const allowed = [...folders, ...folders.map(realFolder)];
  // Checked before any disk access, so that the error does not reveal which files exist elsewhere.
  if (!allowed.some((folder) => contains(folder, file))) throw outside();
  try {
    const real = realpathSync(file);
    if (!allowed.some((folder) => contains(folder, real))) throw outside();
    const stats = statSync(real);
    if (!stats.isFile()) throw refusal(`${file} is not a file`);
    if (stats.size > LIMITS.fileBytes)
      throw refusal(`${file} is over ${LIMITS.fileBytes / 2 ** 20} MB. Split it`);
    return readFileSync(real);
  } catch (error) {
    if (error instanceof OffprintError) throw error;
    const cause = errorCode(error) === "ENOENT" ? "does not exist" : `cannot be read (${errorCode(error)})`;
    throw refusal(`${file} ${cause}`);
  }
}

function realFolder(folder: string): string {
  try {
    return realpathSync(folder);
  } catch {
    return folder;
  }
}

function contains(folder: string, file: string): boolean {
  const path = relative(folder, file);
  return path.split(sep)[0] !== ".." && !isAbsolute(path);
}

function refusal(message: string): OffprintError {
  return new OffprintError("xsl-unreadable", message);
}
