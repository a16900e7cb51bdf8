import { appendFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import type { Folder } from "../../mirror/index.ts";

/** `publish` skips names that start with `.offprint`. */
export const MANIFEST = ".offprint-build";
const HEADING = '# The files that "offprint build" wrote here. It replaces and removes no others.\n';

/**
 * The list of files that builds own. It is kept in the output folder, so it survives the loss of the
 * database. Each file is listed before it is written, so the list is complete even after a crash.
 */
export class Manifest {
  readonly files: Set<string>;
  readonly #folder: () => Folder;
  #isTidy: boolean;
  #signature: string;

  constructor(folder: () => Folder) {
    this.#folder = folder;
    const text = folder().stat(MANIFEST)?.isFile() ? readFileSync(folder().resolve(MANIFEST), "utf8") : "";
    // File lines start with a slash. A last line without a line break was cut short, and is ignored.
    const names = text.match(/(?<=^\/)[^\r\n]+(?=\r?\n)/gm) ?? [];
    this.files = new Set(names);
    this.#isTidy = names.every((name, index) => (names[index - 1] ?? "") < name);
    this.#signature = this.#look();
  }

  /** Whether another process has changed or removed the manifest. */
  isStale(): boolean {
    return this.#signature !== this.#look();
  }

  add(files: string[]): void {
    if (files.length === 0) return;
    const start = this.#signature === "" ? HEADING : "\n";
    appendFileSync(this.#folder().resolve(MANIFEST, { create: true }), start + lines(files));
    for (const file of files) this.files.add(file);
    this.#isTidy = false;
    this.#signature = this.#look();
  }

  delete(file: string): void {
    if (this.files.delete(file)) this.#isTidy = false;
  }

  /** Rewrites the manifest in sorted order, so that the same content always gives the same bytes. */
  tidy(): void {
    if (this.#isTidy) return;
    const folder = this.#folder();
    if (this.files.size === 0) folder.remove(MANIFEST);
    else {
      const scratch = folder.resolve(`${MANIFEST}.tmp`);
      writeFileSync(scratch, HEADING + lines([...this.files].sort()));
      renameSync(scratch, folder.resolve(MANIFEST));
    }
    this.#isTidy = true;
    this.#signature = this.#look();
  }

  #look(): string {
    const stats = this.#folder().stat(MANIFEST);
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : "";
  }
}

function lines(files: string[]): string {
  return `/${files.join("\n/")}\n`;
}
