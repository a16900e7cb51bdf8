import { randomBytes } from "node:crypto";
import { constants } from "node:fs";
import { dirname, extname } from "node:path";
import { errorCode, isoTimestamp, OffprintError } from "../../core/index.ts";
import { FILE_CLOCK_TICK_MS, type FileState, fileSignature, readFileState } from "./file-state.ts";
import type { ConfinedFolder } from "./folder.ts";

export const OFFPRINT_FOLDER = ".offprint";
/** What only this copy of the archive needs. Git ignores it. */
export const LOCAL_STATE_FOLDER = `${OFFPRINT_FOLDER}/local`;
const SCRATCH_FOLDER = `${LOCAL_STATE_FOLDER}/tmp`;

/** In the name of the hard link that holds a file while it is replaced. The file's expected hash follows it. */
const HELD_SUFFIX = ".old";

const NO_HARD_LINKS = ["EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EMLINK"];
const PROCESS_TAG = randomBytes(6).toString("hex");
let scratchFiles = 0;

export interface WriteResult {
  /** Null if the file may have been edited already. */
  signature: string | null;
  /** The path of a kept copy, if an editor wrote into the old file while it was being replaced. */
  kept?: string;
}

export function scratchPath(): string {
  return `${SCRATCH_FOLDER}/${PROCESS_TAG}-${++scratchFiles}`;
}

function changedMeanwhile(): OffprintError {
  const message = "another program changed it at the same moment. It will be tried again.";
  return new OffprintError("changed-meanwhile", message);
}

/**
 * Makes every change to the archive's files. Each is one atomic step, and never replaces or removes bytes that
 * the caller has not seen. Use it only inside a transaction, which is the lock on the archive.
 */
export class ArchiveWriter {
  readonly folder: ConfinedFolder;
  readonly #durable: boolean;

  /** Without `durable`, the caller flushes once for many files. Kept copies are flushed regardless. */
  constructor(folder: ConfinedFolder, { durable }: { durable: boolean }) {
    this.folder = folder;
    this.#durable = durable;
  }

  /** Writes a page file. `seen` is the file that the caller expects at `path`, if any. */
  write(path: string, bytes: Buffer, seen?: FileState): WriteResult {
    const { folder } = this;
    const target = folder.resolve(path, { create: true });
    const { scratch, mtimeMs } = this.#writeScratch(bytes, seen && folder.stat(path)?.mode);
    let kept: string | undefined;
    try {
      if (seen) kept = this.#replace(scratch, seen);
      else this.#createFrom(scratch, path);
    } finally {
      if (folder.has(scratch)) this.#discard(scratch);
    }
    if (this.#durable) folder.flush(dirname(target));
    const stats = folder.stat(path);
    const isOurs = stats !== undefined && Math.abs(stats.mtimeMs - mtimeMs) < 1;
    return { signature: isOurs ? fileSignature(stats) : null, kept };
  }

  /** Replaces one of Offprint's own files, which people do not edit. Gives its modification time. */
  put(path: string, text: string | Buffer): number {
    const target = this.folder.resolve(path, { create: true });
    const { scratch, mtimeMs } = this.#writeScratch(text);
    try {
      this.folder.fs.renameSync(this.folder.resolve(scratch), target);
    } catch (error) {
      this.#discard(scratch);
      throw error;
    }
    if (this.#durable) this.folder.flush(dirname(target));
    return mtimeMs;
  }

  move(file: FileState, to: string): FileState {
    const { folder } = this;
    const there = folder.stat(to);
    // On a case-insensitive file system, the new name may lead to this same file.
    if (there && there.ino !== folder.stat(file.path)?.ino) throw changedMeanwhile();
    folder.fs.renameSync(folder.resolve(file.path), folder.resolve(to, { create: true }));
    folder.prune(file.path);
    return { ...file, path: to };
  }

  /**
   * Makes a kept copy, and gives its path. It is a hard link where possible, so that an editor that has
   * the file open and is still writing writes into the copy.
   */
  keep(file: FileState, from = file.path): string {
    const { folder } = this;
    const destination = `${OFFPRINT_FOLDER}/kept/${file.path}`;
    const earlier = folder.names(destination).map((name) => `${destination}/${name}`);
    const isSameFile = (path: string): boolean => folder.stat(path)?.ino === folder.stat(from)?.ino;
    const same = earlier.find((path) => path.includes(file.hash.slice(0, 8)) && isSameFile(path));
    const path = same ?? this.#unusedName(destination, file);
    if (!same && !this.#link(from, path))
      folder.fs.copyFileSync(folder.resolve(from), folder.resolve(path), constants.COPYFILE_EXCL);
    folder.flush(folder.resolve(path));
    folder.flushFolders(path);
    return path;
  }

  /** Moves a file under `.offprint/trash` or `.offprint/kept`, and gives its new path. */
  moveAside(file: FileState, destination: "trash" | "kept", under = file.path): string {
    const { folder } = this;
    const path = this.#unusedName(`${OFFPRINT_FOLDER}/${destination}/${under}`, file);
    folder.fs.renameSync(folder.resolve(file.path), folder.resolve(path, { create: true }));
    if (this.#durable) folder.flushFolders(path);
    folder.prune(file.path);
    return path;
  }

  /**
   * Removes what a killed process left in the scratch folder, except for replaced files that hold the only copy
   * of an editor's save. Returns those.
   */
  cleanScratchFolder(): FileState[] {
    const { folder } = this;
    return folder.names(SCRATCH_FOLDER).flatMap((name) => {
      const path = `${SCRATCH_FOLDER}/${name}`;
      const isOnlyLink = name.includes(HELD_SUFFIX) && folder.stat(path)?.nlink === 1;
      const held = isOnlyLink && readFileState(folder, path);
      if (held && !name.includes(held.hash)) return held;
      this.#discard(path);
      return [];
    });
  }

  #writeScratch(text: string | Buffer, mode?: number): { scratch: string; mtimeMs: number } {
    const { fs } = this.folder;
    const scratch = scratchPath();
    const descriptor = fs.openSync(this.folder.resolve(scratch, { create: true }), "wx");
    // Backdate the file by a clock tick, so that any later write changes its signature, however soon it comes.
    const mtimeMs = Date.now() - FILE_CLOCK_TICK_MS;
    try {
      fs.writeFileSync(descriptor, text);
      if (mode !== undefined) fs.fchmodSync(descriptor, mode & 0o777);
      fs.futimesSync(descriptor, mtimeMs / 1000, mtimeMs / 1000);
      if (this.#durable) fs.fsyncSync(descriptor);
    } catch (error) {
      this.#discard(scratch);
      throw error;
    } finally {
      fs.closeSync(descriptor);
    }
    return { scratch, mtimeMs };
  }

  /** Linking, unlike renaming, fails if someone has just made a file of that name. */
  #createFrom(scratch: string, path: string): void {
    if (this.#link(scratch, path)) return;
    if (this.folder.stat(path)) throw changedMeanwhile();
    this.folder.fs.renameSync(this.folder.resolve(scratch), this.folder.resolve(path));
  }

  /** Keeps a hard link to the old file across the rename, to catch a write that lands in between. */
  #replace(scratch: string, seen: FileState): string | undefined {
    const { folder } = this;
    const held = `${scratch}${HELD_SUFFIX}-${seen.hash}${extname(seen.path)}`;
    const linked = this.#link(seen.path, held);
    try {
      const [from, to] = [folder.resolve(scratch), folder.resolve(seen.path)];
      const inode = folder.stat(seen.path)?.ino;
      if (readFileState(folder, seen.path)?.hash !== seen.hash) throw changedMeanwhile();
      // The link does not catch an editor that renames its own file into place, and Node has no atomic exchange.
      // So check the inode as late as possible: after a no-op rename, which waits for any rename in progress.
      folder.fs.renameSync(to, to);
      if (folder.fs.lstatSync(to).ino !== inode) throw changedMeanwhile();
      folder.fs.renameSync(from, to);
    } catch (error) {
      this.#discard(held);
      throw error;
    }
    return linked ? this.#release(held, seen) : undefined;
  }

  /**
   * Removes the link to a replaced file, after making a kept copy if it was edited. If that fails, the link
   * stays for `cleanScratchFolder` to find.
   */
  #release(held: string, seen: FileState): string | undefined {
    const displaced = readFileState(this.folder, held);
    let kept: string | undefined;
    try {
      if (displaced && displaced.hash !== seen.hash)
        kept = this.keep({ ...displaced, path: seen.path }, held);
    } catch {
      return held;
    }
    this.#discard(held);
    return kept;
  }

  /** Returns false if the file system has no hard links. */
  #link(from: string, to: string): boolean {
    try {
      this.folder.fs.linkSync(this.folder.resolve(from), this.folder.resolve(to, { create: true }));
      return true;
    } catch (error) {
      if (NO_HARD_LINKS.includes(errorCode(error))) return false;
      throw ["EEXIST", "ENOENT"].includes(errorCode(error)) ? changedMeanwhile() : error;
    }
  }

  #unusedName(destination: string, { path, hash }: FileState): string {
    const stem = `${destination}/${isoTimestamp().replace(/[-:]/g, "")}-${hash.slice(0, 8)}`;
    for (let number = 1; ; number++) {
      const name = `${stem}${number === 1 ? "" : `-${number}`}${extname(path)}`;
      if (!this.folder.stat(name)) return name;
    }
  }

  #discard(scratch: string): void {
    try {
      this.folder.fs.unlinkSync(this.folder.resolve(scratch));
    } catch {
      // It was renamed into place. Otherwise `cleanScratchFolder` removes it later.
    }
  }
}
