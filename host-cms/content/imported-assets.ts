import { appendFileSync, readFileSync } from "node:fs";
import { caseFoldedPath } from "../../plugin/format/index.ts";
import { addressesOfSavedFile } from "../../plugin/import/index.ts";
import { ConfinedFolder } from "../../plugin/mirror/index.ts";
import { uploadUrl } from "./uploads.ts";

/** A picture or download that an import stored as an upload. */
export interface ImportedAsset {
  /** Below `files/`. */
  path: string;
  /** Identifies the file that it was copied from, without revealing its path. */
  source: string;
  hash: string;
  /** Its path on the old site. */
  oldPath?: string;
}

/**
 * `page` is the path that an imported page had on the old site. `from` is an old address that leads to the URL `to`.
 * `broken` is a site path that the old site linked to, but did not have.
 */
type LogLine = ImportedAsset | { page: string } | { from: string; to: string } | { broken: string };

export const IMPORTED_ASSET_LOG = ".offprint/imported.jsonl";

/** Which uploads came from imports, and their old paths. It is kept in the archive, to outlive the database. */
export class ImportedAssetLog {
  readonly #archive: () => string;
  readonly #byPath = new Map<string, ImportedAsset>();
  readonly #bySource = new Map<string, string>();
  readonly #byOldPath = new Map<string, string>();
  readonly #byOldKey = new Map<string, string>();
  readonly #pages = new Map<string, string>();
  readonly #redirects = new Map<string, string>();
  readonly #broken = new Set<string>();
  #fileVersion = "";

  constructor(archive: () => string) {
    this.#archive = archive;
  }

  /** Reads the file again if it has changed. */
  refresh(): this {
    const folder = new ConfinedFolder(this.#archive());
    const stats = folder.stat(IMPORTED_ASSET_LOG);
    const fileVersion = stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : "";
    if (fileVersion === this.#fileVersion) return this;
    this.#fileVersion = fileVersion;
    for (const map of [this.#byPath, this.#bySource, this.#byOldPath, this.#byOldKey]) map.clear();
    for (const map of [this.#pages, this.#redirects, this.#broken]) map.clear();
    for (const line of stats ? readFileSync(folder.resolve(IMPORTED_ASSET_LOG), "utf8").split("\n") : []) {
      try {
        this.#remember(JSON.parse(line));
      } catch {
        // A line cut short by a crash. The next import writes it again.
      }
    }
    return this;
  }

  assetAt(path: string): ImportedAsset | undefined {
    return this.#byPath.get(path);
  }

  /** The upload that was last copied from a source. */
  uploadCopiedFrom(source: string): string | undefined {
    return this.#bySource.get(source);
  }

  /** The upload that had this path on the old site, in any letter case. */
  uploadAtOldPath(oldPath: string): string | undefined {
    return this.#byOldPath.get(oldPath) ?? this.#byOldKey.get(caseFoldedPath(oldPath));
  }

  /** Each old path, with the upload that had it. */
  oldPaths(): [oldPath: string, upload: string][] {
    return [...this.#byOldPath];
  }

  wasBroken(path: string): boolean {
    return this.#broken.has(path);
  }

  redirects(): [oldPath: string, url: string][] {
    return [...this.#byOldPath].map(([oldPath, path]) => [oldPath, uploadUrl(path)]);
  }

  /** The exact spelling of an imported page's old path, given it in any letter case. */
  oldPageSpelling(oldPath: string): string | undefined {
    return this.#pages.get(caseFoldedPath(oldPath));
  }

  /** Changes whenever `refresh` finds new content. */
  get version(): string {
    return this.#fileVersion;
  }

  /** The URL that an old address of a list or a feed now has. */
  redirectFrom(address: string): string | undefined {
    return this.#redirects.get(address);
  }

  /** The old addresses that `redirectFrom` knows. */
  redirectedAddresses(): string[] {
    return [...this.#redirects.keys()];
  }

  /** Records that an old address leads to a URL of this site. It applies while nothing else is at that address. */
  addRedirect(from: string, to: string): void {
    if (this.#redirects.get(from) !== to) this.add({ from, to });
  }

  add(line: LogLine): void {
    const file = new ConfinedFolder(this.#archive()).resolve(IMPORTED_ASSET_LOG, { create: true });
    // The line end comes first, so that a line cut short by a crash does not spoil the next.
    appendFileSync(file, `\n${JSON.stringify(line)}`);
    this.#remember(line);
  }

  #remember(line: LogLine): void {
    if ("page" in line) return void this.#pages.set(caseFoldedPath(line.page), line.page);
    if ("broken" in line) return void this.#broken.add(line.broken);
    if ("from" in line) {
      // The file can be edited, and must not send visitors to another site.
      if (typeof line.from === "string" && /^\/(?![/\\])[!-~]*$/.test(line.to))
        this.#redirects.set(line.from, line.to);
      return;
    }
    if (typeof line.path !== "string") return;
    this.#byPath.set(line.path, line);
    this.#bySource.set(line.source, line.path);
    if (line.oldPath === undefined) return;
    for (const other of addressesOfSavedFile(line.oldPath).map(caseFoldedPath))
      if (!this.#byOldKey.has(other)) this.#byOldKey.set(other, line.path);
    this.#byOldKey.set(caseFoldedPath(line.oldPath), line.path);
    this.#byOldPath.set(line.oldPath, line.path);
  }
}
