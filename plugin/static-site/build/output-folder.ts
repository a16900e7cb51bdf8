import { createHash } from "node:crypto";
import fs, { type Stats } from "node:fs";
import { pipeline } from "node:stream/promises";
import { errorCode, errorMessage, OffprintError } from "../../core/index.ts";
import {
  ConfinedFolder,
  type CreatedFileStats,
  createFileExclusively,
  type FileWriteWorker,
} from "../../mirror/index.ts";
import { BUILD_MANIFEST_FILE, BuildManifest } from "./manifest.ts";
import type { BuildReport } from "./report.ts";
import type { BuiltFile } from "./route-table.ts";

export interface WrittenFile {
  stats: Pick<Stats, "size" | "mtimeMs">;
  /** False when the file held these bytes already. */
  changed: boolean;
}

/** One temporary name is enough, since only one build runs at a time. */
const SCRATCH = `${BUILD_MANIFEST_FILE}.part`;

async function digest(path: string): Promise<string> {
  const hash = createHash("sha256");
  await pipeline(fs.createReadStream(path), hash);
  return hash.digest("hex");
}

/** Writes the built files. It never touches a file that is already right, or one that no build wrote. */
export class OutputFolder {
  readonly manifest: BuildManifest;
  #folder: ConfinedFolder;
  /** New files that are in the manifest but not written yet. */
  readonly #reserved = new Set<string>();
  /** Reported once in a run, although removing is tried several times. */
  readonly #notRemoved = new Set<string>();
  #wasEmpty = false;

  constructor(root: string) {
    this.#folder = new ConfinedFolder(root);
    this.manifest = new BuildManifest(() => this.#folder);
  }

  /** Drops what was cached about the folder, which may have changed since the last run. */
  startRun(): void {
    this.#folder = new ConfinedFolder(this.#folder.root);
    this.#reserved.clear();
    this.#notRemoved.clear();
    this.#folder.remove(SCRATCH);
    const { root } = this.#folder;
    this.#wasEmpty =
      this.manifest.files.size === 0 && (!fs.existsSync(root) || fs.readdirSync(root).length === 0);
  }

  /** Whether a file is as the build left it. */
  isUntouched({ file, size, mtime }: Pick<BuiltFile, "file" | "size" | "mtime">): boolean {
    try {
      const stats = this.#folder.stat(file);
      return stats?.size === size && stats.mtimeMs === mtime && this.manifest.files.has(file);
    } catch {
      return false; // Rebuilding the file reports the error.
    }
  }

  /** Whether an earlier run wrote a file that is still there. */
  has(file: string): boolean {
    return this.manifest.files.has(file) && !this.#reserved.has(file) && this.#folder.has(file);
  }

  /** Lists the new files among these in the manifest, in one write. Call it before writing them. */
  reserve(files: string[]): void {
    const newFiles = files.filter(
      (file) => !this.manifest.files.has(file) && (this.#wasEmpty || !this.#folder.has(file)),
    );
    this.manifest.add(newFiles);
    for (const file of newFiles) this.#reserved.add(file);
  }

  /** Takes files that were reserved but never written off the manifest. */
  release(): void {
    for (const file of this.#reserved) this.manifest.delete(file);
    this.#reserved.clear();
  }

  write(file: string, content: string | Uint8Array): WrittenFile {
    const path = this.#preparePath(file);
    if (this.#reserved.has(file)) {
      const stats = createFileExclusively({ path, content });
      this.#reserved.delete(file);
      return { stats, changed: true };
    }
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    const stats = this.#folder.stat(file);
    if (stats?.isFile() && stats.size === bytes.length && fs.readFileSync(path).equals(bytes))
      return this.#keep(file, stats);
    this.#checkOwner(file, stats);
    fs.writeFileSync(this.#folder.resolve(SCRATCH), bytes);
    return this.#replace(file, path);
  }

  /** Queues a reserved file for the writing thread. Returns false, and does nothing, for any other file. */
  create(
    file: string,
    content: string | Uint8Array,
    worker: FileWriteWorker,
    done: (result: CreatedFileStats | Error) => void,
  ): boolean {
    if (!this.#reserved.has(file)) return false;
    worker.create({ path: this.#preparePath(file), content }, (result) => {
      if (!(result instanceof Error)) this.#reserved.delete(file);
      done(result);
    });
    return true;
  }

  async copy(file: string, from: string): Promise<WrittenFile> {
    const path = this.#preparePath(file);
    const stats = this.#folder.stat(file);
    const mayBeSame = stats?.isFile() && stats.size === fs.statSync(from).size;
    if (stats && mayBeSame && (await digest(path)) === (await digest(from))) return this.#keep(file, stats);
    this.#checkOwner(file, stats);
    // Not `copyFile`, which would carry over a mode that the web server may be unable to read.
    await pipeline(fs.createReadStream(from), fs.createWriteStream(this.#folder.resolve(SCRATCH)));
    return this.#replace(file, path);
  }

  /** Removes a file if a build wrote it, and lists it in the report. */
  remove(file: string, report: BuildReport): void {
    if (!this.manifest.files.has(file)) return;
    const isThere = this.#folder.stat(file)?.isFile() === true;
    if (isThere) this.#folder.remove(file);
    this.#folder.prune(file);
    this.manifest.delete(file);
    if (isThere) report.removed.push(file);
  }

  /** Like `remove`, but on an error it adds a problem to the report and returns false. */
  tryToRemove(file: string, report: BuildReport): boolean {
    try {
      this.remove(file, report);
      return true;
    } catch (error) {
      const message = `not removed: ${errorMessage(error)}. Remove it yourself.`;
      if (!this.#notRemoved.has(file)) report.problems.push({ item: file, code: errorCode(error), message });
      this.#notRemoved.add(file);
      return false;
    }
  }

  #preparePath(file: string): string {
    try {
      return this.#folder.resolve(file, { create: true });
    } catch (error) {
      if (!["EEXIST", "ENOTDIR"].includes(errorCode(error))) throw error;
      const message = `${file} needs a folder where there is a file. Rename one of them.`;
      throw new OffprintError("in-the-way", message);
    }
  }

  #keep(file: string, stats: Stats): WrittenFile {
    if (!this.manifest.files.has(file)) this.manifest.add([file]);
    return { stats, changed: false };
  }

  #checkOwner(file: string, stats: Stats | undefined): void {
    if (!stats || (!stats.isDirectory() && this.manifest.files.has(file))) return;
    const what = stats.isDirectory() ? "is a folder" : "is there already, and no build wrote it";
    throw new OffprintError("in-the-way", `${file} ${what}. Move it away, or rename the page.`);
  }

  #replace(file: string, path: string): WrittenFile {
    if (!this.manifest.files.has(file)) this.manifest.add([file]);
    fs.renameSync(this.#folder.resolve(SCRATCH), path);
    this.#reserved.delete(file);
    return { stats: fs.lstatSync(path), changed: true };
  }
}
