import { createHash } from "node:crypto";
import { constants } from "node:fs";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { hashOf } from "../../core/index.ts";
import { type ConfinedFolder, isNotFoundError } from "../archive/folder.ts";

/** What the archive records of one file's content. */
export interface Checksum {
  /** The first 128 bits of the file's SHA-256. */
  hash: string;
  /** For a text file with CRLF line endings: the same for the file with LF, which git may turn it into. */
  lfHash?: string;
  size: number;
  /** The file's modification time when it was recorded. An edit changes that time, and a failing disk does not. */
  mtimeMs: number;
}

/** Larger files are read in pieces, and are not taken for text. */
const WHOLE_FILE_BYTES = 32 * 2 ** 20;
const PIECE_BYTES = 2 ** 20;

/** Git uses the same test to decide whether it converts line endings. */
function isText(bytes: Buffer): boolean {
  return !bytes.subarray(0, 8000).includes(0);
}

function hashWithLf(bytes: Buffer): string {
  return hashOf(Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1"));
}

export function checksumOfBytes(bytes: Buffer, mtimeMs: number, hash = hashOf(bytes)): Checksum {
  const lfHash = bytes.includes(13) && isText(bytes) ? hashWithLf(bytes) : hash;
  return { hash, lfHash: lfHash === hash ? undefined : lfHash, size: bytes.length, mtimeMs };
}

/** Returns true if two files are the same, or differ only in their line endings. */
export function isSameContent(one: Checksum, other: Checksum): boolean {
  return one.hash === other.hash || (one.lfHash ?? one.hash) === (other.lfHash ?? other.hash);
}

/** Returns true if a file still has its recorded time. Some copies keep only whole seconds. */
export function hasSameTime(recorded: Pick<Checksum, "mtimeMs">, { mtimeMs }: Checksum): boolean {
  if (Math.abs(mtimeMs - recorded.mtimeMs) < 2) return true;
  return mtimeMs % 1000 === 0 && Math.floor(recorded.mtimeMs / 1000) * 1000 === mtimeMs;
}

/** A checksum, with the file's bytes unless it is very large. */
export type MeasuredFile = Checksum & { bytes?: Buffer };

export function withoutBytes({ bytes: _bytes, ...checksum }: MeasuredFile): Checksum {
  return checksum;
}

/** `readFileSync` would ask for the size again. One byte more is tried, to see that the file has not grown. */
function readWhole({ fs }: ConfinedFolder, descriptor: number, size: number): Buffer {
  const buffer = Buffer.allocUnsafe(size + 1);
  const read = fs.readSync(descriptor, buffer, 0, size + 1, 0);
  return read === size ? buffer.subarray(0, size) : fs.readFileSync(descriptor);
}

/** Reads every byte of a file. Gives nothing if there is none, and throws if it cannot be read. */
export async function measureFile(folder: ConfinedFolder, path: string): Promise<MeasuredFile | undefined> {
  const { fs } = folder;
  let descriptor: number | undefined;
  try {
    const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
    descriptor = fs.openSync(folder.resolve(path), flags);
    const stats = fs.fstatSync(descriptor);
    if (!stats.isFile()) return undefined;
    if (stats.size <= WHOLE_FILE_BYTES) {
      const bytes = readWhole(folder, descriptor, stats.size);
      return Object.assign(checksumOfBytes(bytes, stats.mtimeMs), { bytes });
    }
    const [hash, piece] = [createHash("sha256"), Buffer.allocUnsafe(PIECE_BYTES)];
    for (let read = fs.readSync(descriptor, piece); read > 0; read = fs.readSync(descriptor, piece)) {
      hash.update(piece.subarray(0, read));
      await yieldToEventLoop();
    }
    return { hash: hash.digest("hex").slice(0, 32), size: stats.size, mtimeMs: stats.mtimeMs };
  } catch (error) {
    if (isNotFoundError(error)) return undefined;
    throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
