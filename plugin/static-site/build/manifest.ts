import { appendFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import type { ConfinedFolder } from "../../mirror/index.ts";

/** `publish` skips names that start with `.offprint`. */
export const BUILD_MANIFEST_FILE = ".offprint-build";
const HEADING = '# The files that "offprint build" wrote here. It replaces and removes no others.\n';

/**
 * The list of files that builds own. It is kept in the output folder, so it survives the loss of the
 * database. Each file is listed before it is written, so the list is complete even after a crash.
 */
export class BuildManifest {
  readonly files: Set<string>;
  readonly #folder: () => ConfinedFolder;
  #isSorted: boolean;
  #signature: string;

  constructor(folder: () => ConfinedFolder) {
    this.#folder = folder;
    const exists = folder().stat(BUILD_MANIFEST_FILE)?.isFile();
    const text = exists ? readFileSync(folder().resolve(BUILD_MANIFEST_FILE), "utf8") : "";
    // File lines start with a slash. A last line without a line break was cut short, and is ignored.
    const names = text.match(/(?<=^\/)[^\r\n]+(?=\r?\n)/gm) ?? [];
    this.files = new Set(names);
    this.#isSorted = names.every((name, index) => (names[index - 1] ?? "") < name);
    this.#signature = this.#readSignature();
  }

  /** Whether another process has changed or removed the manifest. */
  isStale(): boolean {
    return this.#signature !== this.#readSignature();
  }

  add(files: string[]): void {
    if (files.length === 0) return;
    const start = this.#signature === "" ? HEADING : "\n";
    appendFileSync(this.#folder().resolve(BUILD_MANIFEST_FILE, { create: true }), start + lines(files));
    for (const file of files) this.files.add(file);
    this.#isSorted = false;
    this.#signature = this.#readSignature();
  }

  delete(file: string): void {
    if (this.files.delete(file)) this.#isSorted = false;
  }

  /** Rewrites the manifest in sorted order, so that the same content always gives the same bytes. */
  tidy(): void {
    if (this.#isSorted) return;
    const folder = this.#folder();
    if (this.files.size === 0) folder.remove(BUILD_MANIFEST_FILE);
    else {
      const scratch = folder.resolve(`${BUILD_MANIFEST_FILE}.tmp`);
      writeFileSync(scratch, HEADING + lines([...this.files].sort()));
      renameSync(scratch, folder.resolve(BUILD_MANIFEST_FILE));
    }
    this.#isSorted = true;
    this.#signature = this.#readSignature();
  }

  #readSignature(): string {
    const stats = this.#folder().stat(BUILD_MANIFEST_FILE);
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : "";
  }
}

function lines(files: string[]): string {
  return `/${files.join("\n/")}\n`;
}
