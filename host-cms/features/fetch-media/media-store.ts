import { createReadStream, readFileSync } from "node:fs";
import { stat } from "node:fs/promises";
import { posix } from "node:path";
import { hashOf } from "../../../plugin/core/index.ts";
import { caseFoldedPath, UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import { oldAddressOf } from "../../../plugin/import/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { ConfinedFolder } from "../../../plugin/mirror/index.ts";
import { hashOfFile, IMPORTED_ASSET_LOG, ImportedAssetLog, safeUploadName } from "../../content/index.ts";
import type { SiteFolder } from "../site.ts";
import { isMediaFileName, type MediaLink } from "./media-links.ts";
import type { ObtainedFile } from "./media-source.ts";

/** Deeper folders are dropped, to keep paths short enough for Windows. */
const MAX_FOLDERS = 6;
const FETCHED_PREFIX = "url:";

/** Identifies an address in the log. It is a hash, since a query may hold a secret. */
const sourceOf = ({ key }: MediaLink): string => FETCHED_PREFIX + hashOf(key).slice(0, 16);

/** The uploads that were fetched for addresses. It is in the archive's log of imports, so it outlives the database. */
export class MediaStore {
  readonly #site: SiteFolder;
  readonly #log: ImportedAssetLog;
  /** Two files must not pick a free name at the same time. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(site: SiteFolder) {
    this.#site = site;
    this.#log = new ImportedAssetLog(site.archiveDir).refresh();
  }

  /** True if nothing was ever fetched. */
  isEmpty(): boolean {
    const archive = new ConfinedFolder(this.#site.archiveDir());
    if (!archive.has(IMPORTED_ASSET_LOG)) return true;
    return !readFileSync(archive.resolve(IMPORTED_ASSET_LOG)).includes(`"${FETCHED_PREFIX}`);
  }

  /** The upload, below `files/`, that was fetched for this link. */
  findFetched(link: MediaLink): string | undefined {
    return this.#ifStored(this.#log.uploadCopiedFrom(sourceOf(link)));
  }

  /** Also finds what an import copied, for a link within the site. */
  find(link: MediaLink): string | undefined {
    const imported = link.host === "" ? this.#log.uploadAtOldPath(link.path) : undefined;
    return this.findFetched(link) ?? this.#ifStored(imported);
  }

  /** Stores a link's file, never in place of another. With `isOldSite`, its old address will redirect. */
  add(link: MediaLink, found: ObtainedFile, options: { isOldSite: boolean; maxBytes: number }) {
    const stored = this.#turn.then(async () => {
      const { size } = await stat(found.file);
      if (size === 0) throw new OffprintError("not-media", "its file is empty. Take it from another backup.");
      if (size > options.maxBytes)
        throw new OffprintError("too-large", "it is larger than the limit. Raise that with --max-size.");
      const hash = await hashOfFile(found.file);
      const path = await this.#copy(found.file, hash, wantedPath(link, found, options.isOldSite));
      const address = options.isOldSite ? oldAddressOfLink(link) : undefined;
      const oldPath = address && this.#log.uploadAtOldPath(address) === undefined ? address : undefined;
      this.#log.add({ path, source: sourceOf(link), hash, oldPath });
      return path;
    });
    this.#turn = stored.catch(() => undefined);
    return stored;
  }

  #ifStored(path: string | undefined): string | undefined {
    return path !== undefined && this.#site.uploads.find(path) ? path : undefined;
  }

  /** Copies to the first name that is free or has these bytes already: logo.png, logo-2.png and so on. */
  async #copy(file: string, hash: string, wanted: string): Promise<string> {
    const { uploads, archiveDir } = this.#site;
    const archive = new ConfinedFolder(archiveDir());
    const { dir, name, ext } = posix.parse(wanted);
    // Some file systems take `Logo.png` and `logo.png` for one name.
    const names = new Map(
      archive.names(posix.join(UPLOADS_FOLDER, dir)).map((each) => [caseFoldedPath(each), each]),
    );
    for (let number = 1; ; number++) {
      const candidate = number === 1 ? name + ext : `${name}-${number}${ext}`;
      const existing = names.get(caseFoldedPath(candidate));
      const path = posix.join(dir, existing ?? candidate);
      if (existing === undefined) {
        // Marked before it exists, so that a draft's picture is never public, not even after a crash.
        archive.resolve(`${UPLOADS_FOLDER}/${path}`, { create: true });
        uploads.attachments.add([path]);
        return (await uploads.copy(createReadStream(file), path)).path;
      }
      const there = uploads.find(path);
      if (there && (await hashOfFile(there)) === hash) return path;
    }
  }
}

/** The query of `a.jpg?w=300` only picks a size. That of `image.php?id=3` is part of the file's address. */
function oldAddressOfLink({ path, url }: MediaLink): string | undefined {
  return isMediaFileName(path) ? path : url && oldAddressOf(url.href);
}

/** The old site's uploads keep their folders, such as `2021/03/`. A stranger's files go under the name of its host. */
function wantedPath(link: MediaLink, found: ObtainedFile, isOldSite: boolean): string {
  const uploadsFolder = link.belowUploads ? link.path.slice(0, -link.belowUploads.length) : "";
  const segments = found.path.slice(uploadsFolder.length).split("/");
  const name = segments.pop()?.replace(/^\./, "file.") ?? "";
  const folders = [...(isOldSite ? [] : [link.host]), ...segments].slice(0, MAX_FOLDERS);
  return [...folders, name].map(safeUploadName).join("/");
}
