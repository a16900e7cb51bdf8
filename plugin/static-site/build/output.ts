import { createHash } from "node:crypto";
import fs, { type Stats } from "node:fs";
import { pipeline } from "node:stream/promises";
import { codeOf, OffprintError } from "../../core/index.ts";
import { type CreatedFile, createFile, type FileWriteWorker, Folder } from "../../mirror/index.ts";
import { MANIFEST, Manifest } from "./manifest.ts";
import type { Made } from "./table.ts";

export interface Written {
  stats: Pick<Stats, "size" | "mtimeMs">;
  /** False when the file held these bytes already. */
  changed: boolean;
}

/** One name will do, since builds take turns. */
const SCRATCH = `${MANIFEST}.part`;

async function digest(path: string): Promise<string> {
  const hash = createHash("sha256");
  await pipeline(fs.createReadStream(path), hash);
  return hash.digest("hex");
}

/** The built folder. It leaves alone files that are right already, and files that no build wrote. */
export class Output {
  readonly manifest: Manifest;
  #folder: Folder;
  /** Listed in the manifest, and not there yet. */
  readonly #reserved = new Set<string>();
  #wasEmpty = false;

  constructor(root: string) {
    this.#folder = new Folder(root);
    this.manifest = new Manifest(() => this.#folder);
  }

  /** Forgets which folders exist. */
  startRun(): void {
    this.#folder = new Folder(this.#folder.root);
    this.#reserved.clear();
    this.#folder.remove(SCRATCH);
    const { root } = this.#folder;
    this.#wasEmpty =
      this.manifest.files.size === 0 && (!fs.existsSync(root) || fs.readdirSync(root).length === 0);
  }

  /** Whether a file is as the build left it. */
  holds({ file, size, mtime }: Pick<Made, "file" | "size" | "mtime">): boolean {
    try {
      const stats = this.#folder.stat(file);
      return stats?.size === size && stats.mtimeMs === mtime && this.manifest.files.has(file);
    } catch {
      return false; // Making it again will say why.
    }
  }

  /** Whether an earlier run wrote a file that is still there. */
  has(file: string): boolean {
    return this.manifest.files.has(file) && !this.#reserved.has(file) && this.#folder.has(file);
  }

  /** Call before writing. */
  reserve(files: string[]): void {
    const fresh = files.filter(
      (file) => !this.manifest.files.has(file) && (this.#wasEmpty || !this.#folder.has(file)),
    );
    this.manifest.add(fresh);
    for (const file of fresh) this.#reserved.add(file);
  }

  /** Gives up what was reserved and never written. */
  release(): void {
    for (const file of this.#reserved) this.manifest.delete(file);
    this.#reserved.clear();
  }

  write(file: string, content: string | Uint8Array): Written {
    const path = this.#place(file);
    if (this.#reserved.has(file)) {
      const stats = createFile({ path, content });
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

  /** Hands a new file to `scribe`. Gives false, and does nothing, if it is not new. */
  create(
    file: string,
    content: string | Uint8Array,
    scribe: FileWriteWorker,
    done: (result: CreatedFile | Error) => void,
  ): boolean {
    if (!this.#reserved.has(file)) return false;
    scribe.create({ path: this.#place(file), content }, (result) => {
      if (!(result instanceof Error)) this.#reserved.delete(file);
      done(result);
    });
    return true;
  }

  async copy(file: string, from: string): Promise<Written> {
    const path = this.#place(file);
    const stats = this.#folder.stat(file);
    const mayBeSame = stats?.isFile() && stats.size === fs.statSync(from).size;
    if (stats && mayBeSame && (await digest(path)) === (await digest(from))) return this.#keep(file, stats);
    this.#checkOwner(file, stats);
    // Not `copyFile`, which would carry over a mode that the web server may be unable to read.
    await pipeline(fs.createReadStream(from), fs.createWriteStream(this.#folder.resolve(SCRATCH)));
    return this.#replace(file, path);
  }

  /** Gives whether there was a file of ours to remove. */
  remove(file: string): boolean {
    if (!this.manifest.files.has(file)) return false;
    const isThere = this.#folder.stat(file)?.isFile() === true;
    if (isThere) this.#folder.remove(file);
    this.#folder.prune(file);
    this.manifest.delete(file);
    return isThere;
  }

  #place(file: string): string {
    try {
      return this.#folder.resolve(file, { create: true });
    } catch (error) {
      if (!["EEXIST", "ENOTDIR"].includes(codeOf(error))) throw error;
      throw new OffprintError(
        "in-the-way",
        `${file} needs a folder where there is a file. Rename one of them.`,
      );
    }
  }

  #keep(file: string, stats: Stats): Written {
    if (!this.manifest.files.has(file)) this.manifest.add([file]);
    return { stats, changed: false };
  }

  #checkOwner(file: string, stats: Stats | undefined): void {
    if (!stats || (!stats.isDirectory() && this.manifest.files.has(file))) return;
    const what = stats.isDirectory() ? "is a folder" : "is there already, and no build wrote it";
    throw new OffprintError("in-the-way", `${file} ${what}. Move it away, or rename the page.`);
  }

  #replace(file: string, path: string): Written {
    if (!this.manifest.files.has(file)) this.manifest.add([file]);
    fs.renameSync(this.#folder.resolve(SCRATCH), path);
    this.#reserved.delete(file);
    return { stats: fs.lstatSync(path), changed: true };
  }
}
