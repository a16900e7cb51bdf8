import { createHash } from "node:crypto";
import { createReadStream, renameSync, rmSync } from "node:fs";
import { posix } from "node:path";
import { Readable } from "node:stream";
import { hashOf } from "../../../plugin/core/index.ts";
import { fileKey, siteTarget, UPLOADS } from "../../../plugin/format/index.ts";
import { type Asset, causeOf } from "../../../plugin/import/index.ts";
import type { Node, Problem } from "../../../plugin/index.ts";
import { Folder, linksIn } from "../../../plugin/mirror/index.ts";
import { AssetRecord, hashOfFile, type Imported, keptPathOf } from "../../content/index.ts";
import type { SiteFolder } from "../site.ts";

type Place = Pick<SiteFolder, "uploads" | "archiveDir">;

const sourceOf = (from: string): string => hashOf(from).slice(0, 16);

/**
 * Copies one import's assets among the uploads. It replaces only what an earlier import copied from the same
 * file. Anything else keeps its name and content, since other pages may show it.
 */
export class AssetCopier {
  readonly #site: Place;
  readonly #told: { problems: Problem[]; notices: Problem[] };
  readonly #dryRun: boolean;
  readonly #record: AssetRecord;
  readonly #placed = new Map<string, string>();
  readonly #inUse = new Set<string>();
  /** The uploads that this import has added. */
  readonly #added = new Set<string>();
  readonly #names = new Map<string, Map<string, string>>();

  constructor(site: Place, told: { problems: Problem[]; notices: Problem[] }, dryRun = false) {
    [this.#site, this.#told, this.#dryRun] = [site, told, dryRun];
    this.#record = new AssetRecord(site.archiveDir).refresh();
  }

  /** The path below `files/` that the asset has got. */
  async copy(asset: Asset): Promise<string> {
    const key = `${asset.from}\0${asset.to}`;
    const path =
      this.#placed.get(key) ??
      (await this.#place(asset).catch((error) => {
        const message = "syscall" in error ? causeOf(error) : error.message;
        this.#told.problems.push({ item: `${UPLOADS}/${asset.to}`, code: "not-copied", message });
        return asset.to;
      }));
    this.#placed.set(key, path);
    return path;
  }

  /** Marks copies as wanted: all, or those that the saved `draft` links to once it is filtered. */
  keep(assets: Asset[] = [], draft?: Node): void {
    const linked = draft && linksIn(draft.html).map((url) => siteTarget(url, draft.alias)?.path);
    for (const { from, to } of assets) {
      const path = this.#placed.get(`${from}\0${to}`) ?? to;
      if (!linked || linked.includes(`${UPLOADS}/${path}`)) this.#inUse.add(path);
    }
  }

  /** Deletes this import's copies that nothing wants. With no draft to link to them, they would be public. */
  removeUnwanted(): void {
    const message = "not copied: no page that was imported links to it.";
    for (const path of [...this.#added].filter((each) => !this.#inUse.has(each))) {
      rmSync(new Folder(this.#site.archiveDir()).resolve(`${UPLOADS}/${path}`), { force: true });
      this.#told.notices.push({ item: `${UPLOADS}/${path}`, code: "unlinked", message });
    }
  }

  /** The upload that an earlier import may have copied from a file. */
  earlierCopyOf({ from, to }: Pick<Asset, "from" | "to">): Imported | undefined {
    return this.#record.at(this.#record.copyOf(sourceOf(from)) ?? this.#record.pathOf(to) ?? to);
  }

  /** Moves an earlier import's unedited copy of a file to the kept copies. Returns where, if there was one. */
  async remove({
    from,
    to,
  }: Pick<Asset, "from" | "to">): Promise<{ path: string; kept: string } | undefined> {
    const earlier = this.earlierCopyOf({ from, to });
    if (!earlier?.source) return undefined;
    const { path } = earlier;
    const file = !this.#inUse.has(path) && this.#site.uploads.find(path);
    if (!file || (await hashOfFile(file)) !== earlier.hash) return undefined;
    // A folder that has moved since is known by the file's content.
    if (earlier.source !== sourceOf(from) && (await hashOfFile(from).catch(() => "")) !== earlier.hash)
      return undefined;
    const kept = keptPathOf(path, earlier.hash);
    if (!this.#dryRun) renameSync(file, new Folder(this.#site.archiveDir()).resolve(kept, { create: true }));
    return { path: `${UPLOADS}/${path}`, kept };
  }

  async #place({ from, content, to, oldPath }: Asset): Promise<string> {
    const { uploads } = this.#site;
    const hash =
      content === undefined ? await hashOfFile(from) : createHash("sha256").update(content).digest("hex");
    const source = sourceOf(from);
    const { dir, name, ext } = posix.parse(to);
    const tell = (code: string, message: string) =>
      this.#told.notices.push({ item: `${UPLOADS}/${to}`, code, message });
    for (let number = 1; ; number++) {
      const wanted = number === 1 ? to : posix.join(dir, `${name}-${number}${ext}`);
      const twin = this.#namesIn(dir).get(fileKey(posix.basename(wanted)));
      const path = twin === undefined ? wanted : posix.join(dir, twin);
      const file = twin === undefined ? undefined : uploads.find(path);
      const held = file && (await hashOfFile(file));
      const earlier = this.#record.at(path);
      const isOurs = earlier?.source === source && earlier.hash === held;
      if (twin !== undefined && held !== hash && !isOurs) continue;

      if (held !== hash && number > 1)
        tell("asset-renamed", `another file has that name, so the imported one is ${UPLOADS}/${path}.`);
      if (held && held !== hash)
        tell("asset-updated", `it has changed since the last import. The old one is in .offprint/kept/.`);
      if (this.#dryRun) return path;
      if (held !== hash)
        await uploads.copy(content === undefined ? createReadStream(from) : Readable.from([content]), path);
      if (!held) this.#added.add(path);
      this.#namesIn(dir).set(fileKey(posix.basename(path)), posix.basename(path));
      // A file that was there already stays its owner's.
      const owner = held === hash ? (earlier?.source ?? "") : source;
      if (held !== hash || (oldPath !== undefined && this.#record.pathOf(oldPath) !== path))
        this.#record.add({ path, source: owner, hash, oldPath });
      return path;
    }
  }

  /** By the key under which some file system would take two names for one. */
  #namesIn(dir: string): Map<string, string> {
    const names =
      this.#names.get(dir) ??
      new Map(
        new Folder(this.#site.archiveDir())
          .names(posix.join(UPLOADS, dir))
          .map((name) => [fileKey(name), name]),
      );
    this.#names.set(dir, names);
    return names;
  }
}
