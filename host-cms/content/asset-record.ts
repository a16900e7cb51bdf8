import { appendFileSync, readFileSync } from "node:fs";
import { encodePath, fileKey, UPLOADS } from "../../plugin/format/index.ts";
import { Folder } from "../../plugin/mirror/index.ts";

/** An asset that an import stored. */
export interface Imported {
  /** Below `files/`. */
  path: string;
  /** Stands for the file that it was copied from, without naming it. */
  source: string;
  hash: string;
  oldPath?: string;
}

/** The site path that an imported page had. */
interface ImportedPage {
  page: string;
}

export const ASSET_RECORD = ".offprint/imported.jsonl";

/** Which uploads came from imports, and where they were before. It is in the archive, to outlive the database. */
export class AssetRecord {
  readonly #archive: () => string;
  #stamp = "";
  #byPath = new Map<string, Imported>();
  #bySource = new Map<string, string>();
  #byOldPath = new Map<string, string>();
  #byOldKey = new Map<string, string>();
  #pages = new Map<string, string>();

  constructor(archive: () => string) {
    this.#archive = archive;
  }

  /** Reads the file again if it has changed. */
  refresh(): this {
    const folder = new Folder(this.#archive());
    const stats = folder.stat(ASSET_RECORD);
    const stamp = stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : "";
    if (stamp === this.#stamp) return this;
    [this.#stamp, this.#byPath, this.#byOldPath, this.#byOldKey] = [stamp, new Map(), new Map(), new Map()];
    [this.#pages, this.#bySource] = [new Map(), new Map()];
    for (const line of stats ? readFileSync(folder.resolve(ASSET_RECORD), "utf8").split("\n") : []) {
      try {
        this.#remember(JSON.parse(line));
      } catch {
        // A line cut short by a crash. The next import writes it again.
      }
    }
    return this;
  }

  at(path: string): Imported | undefined {
    return this.#byPath.get(path);
  }

  /** The upload that was last copied from a source. */
  copyOf(source: string): string | undefined {
    return this.#bySource.get(source);
  }

  /** The upload that an old site path names, in any letter case. */
  pathOf(oldPath: string): string | undefined {
    return this.#byOldPath.get(oldPath) ?? this.#byOldKey.get(fileKey(oldPath));
  }

  /** Each old site path, with the URL that it leads to. */
  redirects(): [oldPath: string, url: string][] {
    return [...this.#byOldPath].map(([oldPath, path]) => [oldPath, uploadUrl(path)]);
  }

  /** How an imported page's old path was spelled, given it in any letter case. */
  pageAt(oldPath: string): string | undefined {
    return this.#pages.get(fileKey(oldPath));
  }

  add(entry: Imported | ImportedPage): void {
    // The line end comes first, so that a line cut short spoils no other.
    appendFileSync(
      new Folder(this.#archive()).resolve(ASSET_RECORD, { create: true }),
      `\n${JSON.stringify(entry)}`,
    );
    this.#remember(entry);
  }

  #remember(entry: Imported | ImportedPage): void {
    if ("page" in entry) return void this.#pages.set(fileKey(entry.page), entry.page);
    if (typeof entry.path !== "string") return;
    this.#byPath.set(entry.path, entry);
    this.#bySource.set(entry.source, entry.path);
    if (entry.oldPath === undefined) return;
    this.#byOldKey.set(fileKey(entry.oldPath), entry.path);
    this.#byOldPath.set(entry.oldPath, entry.path);
  }
}

export function uploadUrl(path: string): string {
  return `/${UPLOADS}/${encodePath(path)}`;
}
