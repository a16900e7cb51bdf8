import { renameSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { isoTimestamp } from "../../plugin/core/index.ts";
import { UPLOADS_FOLDER } from "../../plugin/format/index.ts";
import { ConfinedFolder, isDeletedUpload, listFilesBelow, TRASH_FOLDER } from "../../plugin/mirror/index.ts";

const TRASHED_UPLOADS = `${TRASH_FOLDER}/${UPLOADS_FOLDER}`;
/** As for a page's file: the time of the deletion, and the start of the content's hash. */
const COPY_NAME = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)Z-([0-9a-f]{8})/;
/** An empty file that stands for an upload which was deleted for good, so that no connection fetches it again. */
const ERASED = "erased";

export interface TrashedUpload {
  /** Where it was, below `files/`. */
  path: string;
  /** Where it is now, in the archive. */
  copy: string;
  deleted: string;
  hashStart: string;
}

function trashedUpload(copy: string): TrashedUpload | [] {
  const [, year, month, day, hour, minute, second, hashStart] = COPY_NAME.exec(posix.basename(copy)) ?? [];
  const path = posix.dirname(copy).slice(TRASHED_UPLOADS.length + 1);
  const deleted = `${year}-${month}-${day}T${hour}:${minute}:${second}Z`;
  return hashStart && path ? { path, copy, deleted, hashStart } : [];
}

const newestFirst = (a: TrashedUpload, b: TrashedUpload): number =>
  b.deleted.localeCompare(a.deleted) || a.path.localeCompare(b.path);

/**
 * The uploads that people have deleted, in `.offprint/trash/files/<path>/`. The folder is the only record, so it is
 * shared by all servers and outlives the database. Paths are below `files/`. The caller keeps the checksums right.
 */
export class UploadTrash {
  readonly #archive: () => ConfinedFolder;

  constructor(archive: () => string) {
    this.#archive = () => new ConfinedFolder(archive());
  }

  /** Whether an upload at this path was deleted on purpose, even for good. */
  has(path: string): boolean {
    return isDeletedUpload(this.#archive(), `${UPLOADS_FOLDER}/${path}`);
  }

  /** The names directly below `files/` that deleted uploads had. */
  names(): string[] {
    return this.#archive().names(TRASHED_UPLOADS);
  }

  /** All that can be restored, or the copies of one path. The newest comes first. */
  list(path?: string): TrashedUpload[] {
    const below = path === undefined ? TRASHED_UPLOADS : `${TRASHED_UPLOADS}/${path}`;
    const all = listFilesBelow(this.#archive(), below).flatMap(trashedUpload);
    return all.filter((each) => path === undefined || each.path === path).sort(newestFirst);
  }

  /** Whether a file with this SHA-256 can be restored to this path. */
  holds(path: string, hash: string): boolean {
    return this.list(path).some(({ hashStart }) => hash.startsWith(hashStart));
  }

  add(path: string, hash: string): void {
    const name = `${isoTimestamp().replace(/[-:]/g, "")}-${hash.slice(0, 8)}${posix.extname(path)}`;
    this.#move(`${UPLOADS_FOLDER}/${path}`, `${TRASHED_UPLOADS}/${path}/${name}`);
  }

  /** No file may be at its path. */
  restore({ path, copy }: TrashedUpload): void {
    this.#move(copy, `${UPLOADS_FOLDER}/${path}`);
  }

  /** Call it once a file with this hash is at `path` again. Copies with other content stay. */
  forget(path: string, hash: string): void {
    if (!this.has(path)) return;
    const same = this.list(path).filter(({ hashStart }) => hash.startsWith(hashStart));
    this.#remove([...same.map(({ copy }) => copy), `${TRASHED_UPLOADS}/${path}/${ERASED}`]);
  }

  /** Deletes the copies of a path for good. Unless another file is there now, its kept copies go too. */
  erase(path: string): void {
    const [folder, copies] = [this.#archive(), this.list(path).map(({ copy }) => copy)];
    if (copies.length === 0) return;
    if (!folder.has(`${UPLOADS_FOLDER}/${path}`)) {
      writeFileSync(folder.resolve(`${TRASHED_UPLOADS}/${path}/${ERASED}`), "");
      copies.push(...listFilesBelow(folder, `.offprint/kept/${UPLOADS_FOLDER}/${path}`));
    }
    this.#remove(copies);
  }

  #move(from: string, to: string): void {
    const folder = this.#archive();
    renameSync(folder.resolve(from), folder.resolve(to, { create: true }));
    folder.flushFolders(to);
    // files/ stays even if it is empty, since an archive without it is taken for a disk that is not mounted.
    if (!from.startsWith(`${UPLOADS_FOLDER}/`)) folder.prune(from);
  }

  #remove(paths: string[]): void {
    for (const path of paths) {
      const folder = this.#archive();
      folder.remove(path);
      folder.prune(path);
    }
  }
}
