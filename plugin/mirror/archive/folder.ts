import nodeFs, { type Stats } from "node:fs";
import { dirname, join, sep } from "node:path";
import { errorCode, OffprintError } from "../../core/index.ts";

/** Tests pass a file system that fails on cue. */
export type FileSystem = typeof nodeFs;

export function isNotFoundError(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(errorCode(error));
}

/**
 * File access that cannot leave one folder, either by `..` or by a symbolic link. It caches which subfolders it
 * has checked, so make a new one for each piece of work.
 */
export class ConfinedFolder {
  readonly root: string;
  readonly fs: FileSystem;
  readonly #checked = new Set<string>();
  readonly #had = new Map<string, boolean>();

  constructor(root: string, fs: FileSystem = nodeFs) {
    this.root = root;
    this.fs = fs;
  }

  /** The full path of `path`. With `create`, the folders above it are made. */
  resolve(path: string, { create = false } = {}): string {
    if (/(?:^|\/)\.{0,2}(?:\/|$)|\0/.test(path) || (process.platform === "win32" && /[\\:]/.test(path)))
      throw new OffprintError("outside", `${JSON.stringify(path)} is not a path inside ${this.root}.`);
    this.#enter(dirname(path), create);
    return this.root + sep + (sep === "/" ? path : path.replaceAll("/", sep));
  }

  /** Like `lstat`, but returns undefined if nothing is there. */
  stat(path: string): Stats | undefined {
    try {
      return this.fs.lstatSync(this.resolve(path), { throwIfNoEntry: false });
    } catch (error) {
      if (isNotFoundError(error)) return undefined;
      throw error;
    }
  }

  /** Returns true if something is at `path`. An error counts as false. */
  has(path: string): boolean {
    try {
      return this.stat(path) !== undefined;
    } catch {
      return false;
    }
  }

  /** A cached `has`: true if the subfolder was there when first asked for, or this object has made it since. */
  hadFolder(path: string): boolean {
    if (this.#checked.has(path)) return true;
    const had = this.#had.get(path) ?? this.has(path);
    this.#had.set(path, had);
    return had;
  }

  /** The names in a subfolder; none if it does not exist. */
  names(path: string): string[] {
    return this.stat(path)?.isDirectory() ? this.fs.readdirSync(this.resolve(path)) : [];
  }

  remove(path: string): void {
    if (this.stat(path)) this.fs.unlinkSync(this.resolve(path));
  }

  /** Removes the folders above `path` that have become empty. */
  prune(path: string): void {
    for (let folder = dirname(path); folder !== "."; folder = dirname(folder)) {
      try {
        this.fs.rmdirSync(this.resolve(folder));
        this.#checked.delete(folder);
      } catch {
        return; // It is not empty.
      }
    }
  }

  /** Waits until the file or folder at a full path is on disk. */
  flush(fullPath: string): void {
    let descriptor: number | undefined;
    try {
      descriptor = this.fs.openSync(fullPath, "r");
      this.fs.fsyncSync(descriptor);
    } catch (error) {
      // Windows and some network mounts cannot flush a folder, or a file opened for reading.
      if (!["EPERM", "EISDIR", "EINVAL", "ENOTSUP"].includes(errorCode(error))) throw error;
    } finally {
      if (descriptor !== undefined) this.fs.closeSync(descriptor);
    }
  }

  /** Flushes the folders that lead to `path`, any of which may be new. */
  flushFolders(path: string): void {
    for (let folder = dirname(path); ; folder = dirname(folder)) {
      this.flush(join(this.root, folder));
      if (folder === ".") return;
    }
  }

  /** Checks that a subfolder and those above it are real folders. Returns false if one does not exist. */
  #enter(folder: string, create: boolean): boolean {
    if (this.#checked.has(folder)) return true;
    const path = join(this.root, folder);
    if (folder === ".") {
      if (!create) return true;
      this.fs.mkdirSync(path, { recursive: true });
    } else {
      if (!this.#enter(dirname(folder), create)) return false;
      const stats = this.fs.lstatSync(path, { throwIfNoEntry: false });
      if (stats?.isSymbolicLink()) {
        const message = `${folder} is a symbolic link, which Offprint does not follow. Make it a real folder.`;
        throw new OffprintError("symlink", message);
      }
      if (!stats?.isDirectory()) {
        if (!create) return false;
        this.fs.mkdirSync(path, { recursive: true });
      }
    }
    this.#checked.add(folder);
    return true;
  }
}
