import { randomBytes } from "node:crypto";
import { constants } from "node:fs";
import { dirname, extname } from "node:path";
import { codeOf, OffprintError, timestamp } from "../../core/index.ts";
import { CLOCK_TICK_MS, type FileState, readFileState, signatureOf } from "./file-state.ts";
import type { ConfinedFolder } from "./folder.ts";

export const OFFPRINT_FOLDER = ".offprint";
/** What only this copy of the archive needs. Git ignores it. */
export const LOCAL_FOLDER = `${OFFPRINT_FOLDER}/local`;
const SCRATCH_FOLDER = `${LOCAL_FOLDER}/tmp`;

/** Marks the link that holds a file while it is replaced. The hash that the file should have follows. */
const HELD_SUFFIX = ".old";

const NO_HARD_LINKS = ["EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EMLINK"];
const PROCESS_TAG = randomBytes(6).toString("hex");
let scratchFiles = 0;

export function scratchPath(): string {
  return `${SCRATCH_FOLDER}/${PROCESS_TAG}-${++scratchFiles}`;
}

function changedMeanwhile(): OffprintError {
  return new OffprintError(
    "changed-meanwhile",
    "another program changed it at the same moment. It will be tried again.",
  );
}

/**
 * Every change to the archive's files. Each is one atomic step, and none replaces or removes bytes other
 * than the ones that the caller saw. Use it only while holding the ledger's transaction.
 */
export class ArchiveWriter {
  readonly folder: ConfinedFolder;
  readonly #durable: boolean;

  /** Without `durable`, the caller flushes once for many files. Kept copies are flushed regardless. */
  constructor(folder: ConfinedFolder, { durable }: { durable: boolean }) {
    this.folder = folder;
    this.#durable = durable;
  }

  /**
   * Puts `text` at `path`, where `seen` is now, or nothing. Gives the new file's signature, and the kept
   * copy of whatever an editor wrote into the old file while it was being replaced.
   */
  write(
    path: string,
    text: string | Buffer,
    seen: FileState | undefined,
  ): { signature: string; kept?: string } {
    const { folder } = this;
    const target = folder.resolve(path, { create: true });
    const { scratch, mtimeMs } = this.#writeScratch(text, seen && folder.stat(path)?.mode);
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
    return { signature: isOurs ? signatureOf(stats) : "", kept };
  }

  /** Replaces one of Offprint's own files, which people do not edit. */
  put(path: string, text: string): void {
    const target = this.folder.resolve(path, { create: true });
    const { scratch } = this.#writeScratch(text);
    try {
      this.folder.fs.renameSync(this.folder.resolve(scratch), target);
    } catch (error) {
      this.#discard(scratch);
      throw error;
    }
    if (this.#durable) this.folder.flush(dirname(target));
  }

  move(file: FileState, to: string): FileState {
    const { folder } = this;
    const there = folder.stat(to);
    // Where letter case does not count, the new name may lead to the file itself.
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
    const same = earlier.find((path) => path.includes(file.hash.slice(0, 8)) && this.#sameFile(path, from));
    const path = same ?? this.#unusedName(destination, file);
    if (!same && !this.#link(from, path)) {
      folder.fs.copyFileSync(folder.resolve(from), folder.resolve(path), constants.COPYFILE_EXCL);
    }
    folder.flush(folder.resolve(path));
    folder.flushFolders(path);
    return path;
  }

  /** Moves a file under `.offprint/trash` or `.offprint/kept`, and gives its new path. */
  moveAside(
    file: Pick<FileState, "path" | "hash">,
    destination: "trash" | "kept",
    under = file.path,
  ): string {
    const { folder } = this;
    const path = this.#unusedName(`${OFFPRINT_FOLDER}/${destination}/${under}`, file);
    folder.fs.renameSync(folder.resolve(file.path), folder.resolve(path, { create: true }));
    if (this.#durable) folder.flushFolders(path);
    folder.prune(file.path);
    return path;
  }

  /**
   * Removes what a killed process left half written. It leaves, and gives, each replaced file that holds
   * the only copy of an editor's save.
   */
  cleanScratchFolder(): FileState[] {
    const { folder } = this;
    return folder.names(SCRATCH_FOLDER).flatMap((name) => {
      const path = `${SCRATCH_FOLDER}/${name}`;
      const held =
        name.includes(HELD_SUFFIX) && folder.stat(path)?.nlink === 1
          ? readFileState(folder, path)
          : undefined;
      if (held && !name.includes(held.hash)) return held;
      this.#discard(path);
      return [];
    });
  }

  #writeScratch(text: string | Buffer, mode?: number): { scratch: string; mtimeMs: number } {
    const { fs } = this.folder;
    const scratch = scratchPath();
    const descriptor = fs.openSync(this.folder.resolve(scratch, { create: true }), "wx");
    // Dated a clock tick back, so that any later write changes the signature, however soon it comes.
    const mtimeMs = Date.now() - CLOCK_TICK_MS;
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

  /** A second link holds on to the old file across the rename, to catch a write that lands in between. */
  #replace(scratch: string, seen: FileState): string | undefined {
    const { folder } = this;
    const held = `${scratch}${HELD_SUFFIX}-${seen.hash}${extname(seen.path)}`;
    const linked = this.#link(seen.path, held);
    try {
      const [from, to, inode] = [
        folder.resolve(scratch),
        folder.resolve(seen.path),
        folder.stat(seen.path)?.ino,
      ];
      if (readFileState(folder, seen.path)?.hash !== seen.hash) throw changedMeanwhile();
      // An editor that renames its own file into place escapes the link, and Node has no atomic exchange.
      // So the last look comes as late as it can: after a rename that does nothing but wait for the editor's.
      folder.fs.renameSync(to, to);
      if (folder.fs.lstatSync(to).ino !== inode) throw changedMeanwhile();
      folder.fs.renameSync(from, to);
    } catch (error) {
      this.#discard(held);
      throw error;
    }
    return linked ? this.#release(held, seen) : undefined;
  }

  /** Lets go of a replaced file once no edit is only there. After a failure it stays, for `sweep` to find. */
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

  /** False where the file system has no hard links. */
  #link(from: string, to: string): boolean {
    try {
      this.folder.fs.linkSync(this.folder.resolve(from), this.folder.resolve(to, { create: true }));
      return true;
    } catch (error) {
      if (NO_HARD_LINKS.includes(codeOf(error))) return false;
      throw ["EEXIST", "ENOENT"].includes(codeOf(error)) ? changedMeanwhile() : error;
    }
  }

  #sameFile(one: string, other: string): boolean {
    return this.folder.stat(one)?.ino === this.folder.stat(other)?.ino;
  }

  #unusedName(destination: string, { path, hash }: Pick<FileState, "path" | "hash">): string {
    const stem = `${destination}/${timestamp().replace(/[-:]/g, "")}-${hash.slice(0, 8)}`;
    for (let number = 1; ; number++) {
      const name = `${stem}${number === 1 ? "" : `-${number}`}${extname(path)}`;
      if (!this.folder.stat(name)) return name;
    }
  }

  #discard(scratch: string): void {
    try {
      this.folder.fs.unlinkSync(this.folder.resolve(scratch));
    } catch {
      // It was renamed into place, or else the next sweep takes it.
    }
  }
}
