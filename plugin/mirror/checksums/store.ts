import { errorCode, OffprintError } from "../../core/index.ts";
import { ConfinedFolder } from "../archive/folder.ts";
import { type Checksum, checksumOfBytes, isSameContent, measureFile, withoutBytes } from "./checksum.ts";
import {
  type ChecksumLine,
  formatChecksumLine,
  generationOf,
  parseChecksumLine,
  withLatest,
} from "./line.ts";
import { bucketOf, copyFolders, createOwnCopyFolder, ownCopyFolder, readList } from "./lists.ts";

const NEWLINE = 10;
const WAITING_LINES = 20_000;

/** Returns true for an error from the archive's folder, as opposed to one from the database or a bug. */
export function isFolderError(error: unknown): boolean {
  return error instanceof OffprintError || /^E[A-Z]+$/.test(errorCode(error));
}

export function checksumsIn(lines: ChecksumLine[] = []): Checksum[] {
  return lines.map(({ checksum }) => checksum).filter((checksum) => checksum !== null);
}

export function matchesAny(lines: ChecksumLine[] | undefined, found: Checksum): boolean {
  return lines?.some(({ checksum }) => checksum !== null && isSameContent(checksum, found)) ?? false;
}

/**
 * Looks up and adds the checksums of single files. It only appends to the lists, which needs no lock. It caches
 * what it has read, so make a new one for each piece of work.
 */
export class ChecksumStore {
  readonly #folder: ConfinedFolder;
  readonly #buckets = new Map<string, Map<string, Buffer>>();
  readonly #added = new Map<string, ChecksumLine>();
  #copies: string[] | undefined;
  #replacesLines = false;

  constructor(folder: ConfinedFolder) {
    this.#folder = folder;
  }

  /** The lines that count for a path. None if it was never recorded. */
  latest(path: string): ChecksumLine[] {
    const added = this.#added.get(path);
    if (added) return [added];
    const quoted = ` ${JSON.stringify(path)}`;
    let latest: ChecksumLine[] | undefined;
    for (const list of this.#lists(bucketOf(path)).values()) {
      // From the end, where the latest line usually is, so that the outdated ones need not be parsed.
      for (let at = list.lastIndexOf(quoted); at > 0; at = list.lastIndexOf(quoted, at - 1)) {
        const start = list.toString("latin1", list.lastIndexOf(NEWLINE, at) + 1, at);
        if (generationOf(start) < (latest?.[0]?.generation ?? 0)) continue;
        const line = parseChecksumLine(start + quoted);
        if (line) latest = withLatest(latest, line);
      }
    }
    return latest ?? [];
  }

  /** Queues a line, unless the lists say that already. So reading what git has checked out changes no file. */
  record(path: string, checksum: Checksum | null, latest = this.latest(path)): void {
    const agrees = (line: ChecksumLine): boolean =>
      checksum ? matchesAny([line], checksum) : !line.checksum;
    if (latest.length > 0 ? latest.every(agrees) : !checksum) return;
    this.#replacesLines ||= latest.length > 0;
    this.#added.set(path, { path, generation: (latest[0]?.generation ?? 0) + 1, checksum });
  }

  /** Records a file as it is now, or as removed. */
  async recordFromDisk(path: string): Promise<void> {
    const found = await measureFile(this.#folder, path);
    this.record(path, found ? withoutBytes(found) : null);
  }

  /**
   * For the batches of a bulk job. The first lines of new files may wait, since a checksum that is lacking for a
   * while misleads nobody. That saves reading and appending to every list for every batch.
   */
  flushIfDue(): void {
    if (this.#replacesLines || this.#added.size >= WAITING_LINES) this.flush();
  }

  /** Writes the queued lines. A failure loses no content, and the next full run adds what is lacking. */
  flush(): boolean {
    const texts = new Map<string, string>();
    for (const line of this.#added.values()) {
      const bucket = bucketOf(line.path);
      texts.set(bucket, (texts.get(bucket) ?? "") + formatChecksumLine(line));
    }
    this.#added.clear();
    this.#replacesLines = false;
    if (texts.size === 0) return true;
    const folder = this.#folder;
    try {
      const own = ownCopyFolder(folder) ?? createOwnCopyFolder(folder);
      for (const [bucket, text] of texts) {
        const path = `${own}/${bucket}.txt`;
        // A line that a crash cut short must not spoil the next.
        const start = (this.#lists(bucket).get(path)?.at(-1) ?? NEWLINE) === NEWLINE ? "" : "\n";
        const { O_WRONLY, O_CREAT, O_APPEND, O_NOFOLLOW } = folder.fs.constants;
        const flag = O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW;
        const descriptor = folder.fs.openSync(folder.resolve(path, { create: true }), flag);
        try {
          folder.fs.writeSync(descriptor, start + text);
        } finally {
          folder.fs.closeSync(descriptor);
        }
      }
      return true;
    } catch (error) {
      if (isFolderError(error)) return false;
      throw error;
    } finally {
      this.#buckets.clear();
      this.#copies = undefined;
    }
  }

  #lists(bucket: string): Map<string, Buffer> {
    const cached = this.#buckets.get(bucket);
    if (cached) return cached;
    const lists = new Map<string, Buffer>();
    this.#buckets.set(bucket, lists);
    try {
      this.#copies ??= copyFolders(this.#folder);
      for (const path of this.#copies.map((copy) => `${copy}/${bucket}.txt`))
        lists.set(path, readList(this.#folder, path));
    } catch (error) {
      // A list that cannot be read must not stop a save. A verification reports it.
      if (!isFolderError(error)) throw error;
    }
    return lists;
  }
}

/** Call it after writing or removing files other than pages. Paths are relative to the archive. */
export async function recordChecksums(archive: string, paths: string[]): Promise<void> {
  const store = new ChecksumStore(new ConfinedFolder(archive));
  for (const path of paths) await store.recordFromDisk(path);
  store.flush();
}

/** The same for a file that has just been written with this text. */
export function recordWrittenFile(archive: string, path: string, text: string): void {
  const folder = new ConfinedFolder(archive);
  const store = new ChecksumStore(folder);
  store.record(path, checksumOfBytes(Buffer.from(text), folder.stat(path)?.mtimeMs ?? 0));
  store.flush();
}

/** The same for files that have been removed. */
export function recordRemovals(archive: string, paths: string[]): void {
  const store = new ChecksumStore(new ConfinedFolder(archive));
  for (const path of paths) store.record(path, null);
  store.flush();
}
