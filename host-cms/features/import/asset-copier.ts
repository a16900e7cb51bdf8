import { createHash } from "node:crypto";
import { createReadStream, renameSync, rmSync } from "node:fs";
import { posix } from "node:path";
import { Readable } from "node:stream";
import { hashOf } from "../../../plugin/core/index.ts";
import { fileKey, siteTarget, UPLOADS } from "../../../plugin/format/index.ts";
import { linksIn } from "../../../plugin/html/index.ts";
import { type Asset, causeOf } from "../../../plugin/import/index.ts";
import type { Node } from "../../../plugin/index.ts";
import { Folder } from "../../../plugin/mirror/index.ts";
import { AssetRecord, hashOfFile, type Imported, keptPathOf } from "../../content/index.ts";
import type { SiteFolder } from "../site.ts";
import type { ImportResult } from "./import-items.ts";

const UPDATED = "it has changed since the last import. The old one is in .offprint/kept/.";

/** Identifies the file that an upload was copied from, without recording its path. */
const sourceHash = (from: string): string => hashOf(from).slice(0, 16);

/**
 * Copies one import's assets to the uploads. It replaces only what an earlier import copied from the same
 * file. Anything else keeps its name and content, since other pages may show it.
 */
export class AssetCopier {
  readonly #site: SiteFolder;
  readonly #archive = () => new Folder(this.#site.archiveDir());
  readonly #result: ImportResult;
  readonly #dryRun: boolean;
  readonly #record: AssetRecord;
  /** The upload path of each asset that has been handled, by its `from` and `to`. */
  readonly #uploadPaths = new Map<string, string>();
  readonly #inUse = new Set<string>();
  /** The uploads that this import has added. */
  readonly #added = new Set<string>();
  readonly #names = new Map<string, Map<string, string>>();

  constructor(site: SiteFolder, result: ImportResult, dryRun = false) {
    [this.#site, this.#result, this.#dryRun] = [site, result, dryRun];
    this.#record = new AssetRecord(site.archiveDir).refresh();
  }

  /** Returns the path below `files/`, which is not `asset.to` if another file has that name. */
  async copy(asset: Asset): Promise<string> {
    const key = `${asset.from}\0${asset.to}`;
    const path =
      this.#uploadPaths.get(key) ??
      (await this.#copyToFreeName(asset).catch((error) => {
        const message = "syscall" in error ? causeOf(error) : error.message;
        this.#result.problems.push({ item: `${UPLOADS}/${asset.to}`, code: "not-copied", message });
        return asset.to;
      }));
    this.#uploadPaths.set(key, path);
    return path;
  }

  /** Protects these copies from `removeUnwanted`. With `draft`, only those that its filtered HTML links to. */
  keep(assets: Asset[] = [], draft?: Node): void {
    const linked = draft && linksIn(draft.html).map((url) => siteTarget(url, draft.alias)?.path);
    for (const { from, to } of assets) {
      const path = this.#uploadPaths.get(`${from}\0${to}`) ?? to;
      if (!linked || linked.includes(`${UPLOADS}/${path}`)) this.#inUse.add(path);
    }
  }

  /** Deletes this import's copies that were not kept. With no draft linking to them, they would be public. */
  removeUnwanted(): void {
    const message = "not copied: no page that was imported links to it.";
    for (const path of [...this.#added].filter((added) => !this.#inUse.has(added))) {
      rmSync(this.#archive().resolve(`${UPLOADS}/${path}`), { force: true });
      this.#result.notices.push({ item: `${UPLOADS}/${path}`, code: "unlinked", message });
    }
  }

  /** The upload that an earlier import may have copied from a file. */
  earlierCopyOf({ from, to }: Asset): Imported | undefined {
    return this.#record.at(this.#record.copyOf(sourceHash(from)) ?? this.#record.pathOf(to) ?? to);
  }

  /** Moves an earlier import's unedited copy of a file to the kept copies. Returns where, if there was one. */
  async remove({ from, to }: Asset): Promise<{ path: string; kept: string } | undefined> {
    const earlier = this.earlierCopyOf({ from, to });
    if (!earlier?.source) return undefined;
    const { path } = earlier;
    const file = !this.#inUse.has(path) && this.#site.uploads.find(path);
    if (!file || (await hashOfFile(file)) !== earlier.hash) return undefined;
    // If the source folder has moved since then, recognise the file by its content.
    if (earlier.source !== sourceHash(from) && (await hashOfFile(from).catch(() => "")) !== earlier.hash)
      return undefined;
    const kept = keptPathOf(path, earlier.hash);
    if (!this.#dryRun) renameSync(file, this.#archive().resolve(kept, { create: true }));
    return { path: `${UPLOADS}/${path}`, kept };
  }

  /** Copies an asset under the first name that is free or already its own: logo.png, logo-2.png and so on. */
  async #copyToFreeName({ from, content, to, oldPath }: Asset): Promise<string> {
    const { uploads } = this.#site;
    const hash =
      content === undefined ? await hashOfFile(from) : createHash("sha256").update(content).digest("hex");
    const source = sourceHash(from);
    const { dir, name, ext } = posix.parse(to);
    const addNotice = (code: string, message: string) =>
      this.#result.notices.push({ item: `${UPLOADS}/${to}`, code, message });
    for (let number = 1; ; number++) {
      const wanted = number === 1 ? to : posix.join(dir, `${name}-${number}${ext}`);
      const existingName = this.#namesIn(dir).get(fileKey(posix.basename(wanted)));
      const path = existingName === undefined ? wanted : posix.join(dir, existingName);
      const file = existingName === undefined ? undefined : uploads.find(path);
      const existingHash = file && (await hashOfFile(file));
      const earlier = this.#record.at(path);
      const isOwnCopy = earlier?.source === source && earlier.hash === existingHash;
      if (existingName !== undefined && existingHash !== hash && !isOwnCopy) continue;

      const isNewContent = existingHash !== hash;
      if (isNewContent && number > 1)
        addNotice("asset-renamed", `another file has that name, so the imported one is ${UPLOADS}/${path}.`);
      if (existingHash && isNewContent) addNotice("asset-updated", UPDATED);
      if (this.#dryRun) return path;
      if (isNewContent)
        await uploads.copy(content === undefined ? createReadStream(from) : Readable.from([content]), path);
      if (!existingHash) this.#added.add(path);
      this.#namesIn(dir).set(fileKey(posix.basename(path)), posix.basename(path));
      // An identical file that was already there keeps its recorded source, so this import may never replace it.
      const owner = isNewContent ? source : (earlier?.source ?? "");
      if (isNewContent || (oldPath !== undefined && this.#record.pathOf(oldPath) !== path))
        this.#record.add({ path, source: owner, hash, oldPath });
      return path;
    }
  }

  /** A folder's file names by `fileKey`, since some file systems treat `logo.png` and `LOGO.png` as one. */
  #namesIn(dir: string): Map<string, string> {
    const read = () => this.#archive().names(posix.join(UPLOADS, dir));
    const names = this.#names.get(dir) ?? new Map(read().map((name) => [fileKey(name), name]));
    this.#names.set(dir, names);
    return names;
  }
}
