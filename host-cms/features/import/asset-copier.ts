import { createHash } from "node:crypto";
import { createReadStream, renameSync, rmSync } from "node:fs";
import { posix } from "node:path";
import { Readable } from "node:stream";
import { hashOf } from "../../../plugin/core/index.ts";
import { caseFoldedPath, resolveSiteLink, UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import { linksIn } from "../../../plugin/html/index.ts";
import { describeReadError, type ImportAsset } from "../../../plugin/import/index.ts";
import type { Node } from "../../../plugin/index.ts";
import { ConfinedFolder, recordRemovals } from "../../../plugin/mirror/index.ts";
import { hashOfFile, type ImportedAsset, ImportedAssetLog, keptUploadPath } from "../../content/index.ts";
import type { SiteFolder } from "../site.ts";
import type { ImportResult } from "./import-items.ts";

const inUploads = (path: string): string => `${UPLOADS_FOLDER}/${path}`;

/** Identifies the file that an upload was copied from, without recording its path. */
const sourceHash = (from: string): string => hashOf(from).slice(0, 16);

/**
 * Copies one import's assets to the uploads. It replaces only what an earlier import copied from the same
 * file. Anything else keeps its name and content, since other pages may show it.
 */
export class AssetCopier {
  readonly #archive = () => new ConfinedFolder(this.site.archiveDir());
  readonly #log: ImportedAssetLog;
  /** The upload path of each asset that has been handled, by its `from` and `to`. */
  readonly #uploadPaths = new Map<string, string>();
  readonly #inUse = new Set<string>();
  /** The uploads that this import has added. */
  readonly #added = new Set<string>();
  readonly #names = new Map<string, Map<string, string>>();

  constructor(
    readonly site: SiteFolder,
    readonly result: ImportResult,
    readonly dryRun = false,
  ) {
    this.#log = new ImportedAssetLog(site.archiveDir).refresh();
  }

  /** Returns the path below `files/`, which is not `asset.to` if another file has that name. */
  async copy(asset: ImportAsset): Promise<string> {
    const key = `${asset.from}\0${asset.to}`;
    const path =
      this.#uploadPaths.get(key) ??
      (await this.#copyToFreeName(asset).catch((error) => {
        const message = "syscall" in error ? describeReadError(error) : error.message;
        this.result.problems.push({ item: inUploads(asset.to), code: "not-copied", message });
        return asset.to;
      }));
    this.#uploadPaths.set(key, path);
    return path;
  }

  addRedirect({ from, to }: { from: string; to: string }): void {
    if (!this.dryRun) this.#log.addRedirect(from, to);
  }

  /** Protects these copies from `removeUnwanted`. With `draft`, only those that its filtered HTML links to. */
  keep(assets: ImportAsset[] = [], draft?: Node): void {
    const linked = draft && linksIn(draft.html).map((url) => resolveSiteLink(url, draft.alias)?.path);
    for (const { from, to } of assets) {
      const path = this.#uploadPaths.get(`${from}\0${to}`) ?? to;
      if (!linked || linked.includes(inUploads(path))) this.#inUse.add(path);
    }
  }

  /** Deletes this import's copies that were not kept. With no draft linking to them, they would be public. */
  removeUnwanted(): void {
    const message = "not copied: no page that was imported links to it.";
    for (const path of this.#added) {
      if (this.#inUse.has(path)) continue;
      rmSync(this.#archive().resolve(inUploads(path)), { force: true });
      recordRemovals(this.site.archiveDir(), [inUploads(path)]);
      this.result.notices.push({ item: inUploads(path), code: "unlinked", message });
    }
  }

  /** The upload that an earlier import may have copied from a file. */
  earlierCopyOf({ from, to }: ImportAsset): ImportedAsset | undefined {
    const path = this.#log.uploadCopiedFrom(sourceHash(from)) ?? this.#log.uploadAtOldPath(to) ?? to;
    return this.#log.assetAt(path);
  }

  /** Moves an earlier import's unedited copy of a file to the kept copies. Returns where, if there was one. */
  async remove({ from, to }: ImportAsset): Promise<{ path: string; kept: string } | undefined> {
    const earlier = this.earlierCopyOf({ from, to });
    if (!earlier?.source) return undefined;
    const { path } = earlier;
    const file = !this.#inUse.has(path) && this.site.uploads.find(path);
    if (!file || (await hashOfFile(file)) !== earlier.hash) return undefined;
    // If the source folder has moved since then, recognise the file by its content.
    if (earlier.source !== sourceHash(from) && (await hashOfFile(from).catch(() => "")) !== earlier.hash)
      return undefined;
    const kept = keptUploadPath(path, earlier.hash);
    if (!this.dryRun) renameSync(file, this.#archive().resolve(kept, { create: true }));
    if (!this.dryRun) recordRemovals(this.site.archiveDir(), [inUploads(path)]);
    return { path: inUploads(path), kept };
  }

  /** Copies an asset under the first name that is free or already its own: logo.png, logo-2.png and so on. */
  async #copyToFreeName({ from, content, to, oldPath }: ImportAsset): Promise<string> {
    const { uploads } = this.site;
    const hash =
      content === undefined ? await hashOfFile(from) : createHash("sha256").update(content).digest("hex");
    const source = sourceHash(from);
    const { dir, name, ext } = posix.parse(to);
    const addNotice = (code: string, message: string) =>
      this.result.notices.push({ item: inUploads(to), code, message });
    for (let number = 1; ; number++) {
      const wanted = number === 1 ? to : posix.join(dir, `${name}-${number}${ext}`);
      const existingName = this.#namesIn(dir).get(caseFoldedPath(posix.basename(wanted)));
      const path = existingName === undefined ? wanted : posix.join(dir, existingName);
      const file = existingName === undefined ? undefined : uploads.find(path);
      const existingHash = file && (await hashOfFile(file));
      const earlier = this.#log.assetAt(path);
      const isOwnCopy = earlier?.source === source && earlier.hash === existingHash;
      if (existingName !== undefined && existingHash !== hash && !isOwnCopy) continue;

      if (existingName === undefined && uploads.trash.holds(path, hash)) {
        addNotice(
          "asset-deleted",
          "not copied: it was deleted here. Restore it from the trash of the Media page.",
        );
        return path;
      }

      const isNewContent = existingHash !== hash;
      if (isNewContent && number > 1)
        addNotice("asset-renamed", `another file has that name, so the imported one is ${inUploads(path)}.`);
      if (existingHash && isNewContent)
        addNotice(
          "asset-updated",
          "it has changed since the last import. The old one is in .offprint/kept/.",
        );
      if (this.dryRun) return path;
      if (isNewContent)
        await uploads.copy(content === undefined ? createReadStream(from) : Readable.from([content]), path);
      if (!existingHash) this.#added.add(path);
      this.#namesIn(dir).set(caseFoldedPath(posix.basename(path)), posix.basename(path));
      // An identical file that was already there keeps its recorded source, so this import may never replace it.
      const owner = isNewContent ? source : (earlier?.source ?? "");
      if (isNewContent || (oldPath !== undefined && this.#log.uploadAtOldPath(oldPath) !== path))
        this.#log.add({ path, source: owner, hash, oldPath });
      return path;
    }
  }

  /** A folder's file names by their case-folded form, since some file systems treat `logo.png` and `LOGO.png` as one. */
  #namesIn(dir: string): Map<string, string> {
    const read = () => this.#archive().names(posix.join(UPLOADS_FOLDER, dir));
    const names = this.#names.get(dir) ?? new Map(read().map((name) => [caseFoldedPath(name), name]));
    this.#names.set(dir, names);
    return names;
  }
}
