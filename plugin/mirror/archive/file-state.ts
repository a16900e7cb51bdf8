import { constants, type Stats } from "node:fs";
import { errorCode, errorMessage, hashOf, LIMITS, OffprintError } from "../../core/index.ts";
import { type ConfinedFolder, isNotFoundError } from "./folder.ts";

/** A file as it was at one moment. */
export interface FileState {
  path: string;
  hash: string;
  /** See `fileSignature`. Null while the file is so fresh that another write might not change its signature. */
  signature: string | null;
  mtimeMs: number;
  /** Absent when the file is past the size limit. */
  bytes?: Buffer;
}

/** Longer than one tick of the clock that the file system takes its times from. */
export const FILE_CLOCK_TICK_MS = 25;

/** A file's size and times. A new signature means that the file may have changed. Only its hash says for sure. */
export function fileSignature(stats: Pick<Stats, "size" | "mtimeMs" | "ctimeMs">): string {
  return `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
}

/** Returns true once enough time has passed that another write would change the signature. */
export function hasStableSignature({ ctimeMs }: Stats): boolean {
  const wholeSeconds = ctimeMs % 1000 === 0;
  return Math.abs(Date.now() - ctimeMs) > (wholeSeconds ? 2000 : FILE_CLOCK_TICK_MS);
}

/** Reads the file at `path`, if there is one. Throws if something is there that cannot be read. */
export function readFileState(folder: ConfinedFolder, path: string): FileState | undefined {
  const { fs } = folder;
  let descriptor: number | undefined;
  try {
    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    descriptor = fs.openSync(
      folder.resolve(path),
      constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK,
    );
    const stats = fs.fstatSync(descriptor);
    if (!stats.isFile())
      throw new OffprintError("not-a-file", "it is not an ordinary file. Move it out of the archive.");
    const signature = hasStableSignature(stats) ? fileSignature(stats) : null;
    const state = { path, signature, mtimeMs: stats.mtimeMs };
    if (stats.size > LIMITS.fileBytes) return { ...state, hash: hashOf(`${stats.size}:${stats.mtimeMs}`) };
    const bytes = fs.readFileSync(descriptor);
    return { ...state, hash: hashOf(bytes), bytes };
  } catch (error) {
    if (isNotFoundError(error)) return undefined;
    if (error instanceof OffprintError) throw error;
    if (errorCode(error) === "ELOOP") throw new OffprintError("symlink", SYMLINK_MESSAGE);
    throw new OffprintError(errorCode(error), cannotOpenMessage(error));
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

export function cannotOpenMessage(error: unknown): string {
  return `it cannot be opened (${errorMessage(error)}). Check its permissions.`;
}

export const SYMLINK_MESSAGE =
  "it is a symbolic link, which Offprint does not follow. Put the real file or folder here.";

/** A short hash of one version of a file. It ignores carriage returns, which git may add or remove. */
export function versionHash({ hash, bytes }: Pick<FileState, "hash" | "bytes">): string {
  return (bytes?.includes(13) ? hashOf(bytes.filter((byte) => byte !== 13)) : hash).slice(0, 10);
}
