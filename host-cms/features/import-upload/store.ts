import { existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { utimes } from "node:fs/promises";
import { join } from "node:path";
import { hashOf } from "../../../plugin/core/index.ts";
import { OffprintError, type Problem } from "../../../plugin/index.ts";
import { ConfinedFolder } from "../../../plugin/mirror/index.ts";
import type { SiteFolder } from "../site.ts";

/** In the archive, because that is the one folder that all servers of a site share. Git ignores it. */
const FOLDER = ".offprint/local/imports";
const RECORD = "upload.json";
const BUSY = "busy";
/** An upload that nobody has used for this long is removed. */
const KEPT_MS = 60 * 60_000;
const HEARTBEAT_MS = 10_000;

export interface ImportUpload {
  id: string;
  /** The name of the file or folder on the sender's computer. */
  name: string;
  /** The file or folder to import. */
  path: string;
  /** What was left out or guessed while it was unpacked. */
  notices: Problem[];
  /** Tells it from an earlier upload of the same name. */
  received: number;
}

const ageOf = (path: string): number =>
  Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);

export class ImportUploads {
  constructor(readonly site: Pick<SiteFolder, "archiveDir">) {}

  /** One user's uploads of one name share a folder. A repeated import knows the files that it copied by their paths. */
  static idOf(user: string, name: string): string {
    return hashOf(JSON.stringify([user, name])).slice(0, 16);
  }

  /** `fill` gets an empty folder. If it fails, nothing is left. */
  async create(
    id: string,
    fill: (folder: string) => Promise<Omit<ImportUpload, "id" | "received">>,
  ): Promise<ImportUpload> {
    this.#requireIdle(id);
    this.discard(id);
    const folder = join(
      new ConfinedFolder(this.site.archiveDir()).resolve(`${FOLDER}/${id}/${RECORD}`, { create: true }),
      "..",
    );
    try {
      const { path, ...upload } = await this.#whileBusy(id, () => fill(join(folder, "source")));
      writeFileSync(
        join(folder, RECORD),
        JSON.stringify({ ...upload, received: Date.now(), below: path.slice(folder.length) }),
      );
      return this.get(id);
    } catch (error) {
      this.discard(id);
      throw error;
    }
  }

  /** Throws if it is no longer there. */
  get(id: string): ImportUpload {
    try {
      const folder = this.#folderOf(id);
      const { below, ...upload } = JSON.parse(readFileSync(join(folder, RECORD), "utf8"));
      utimesSync(folder, new Date(), new Date());
      return { ...upload, id, path: folder + below };
    } catch (cause) {
      throw new OffprintError("upload-gone", "that upload is no longer kept. Upload it again.", { cause });
    }
  }

  /** Keeps an upload from being replaced or removed while `work` reads it. */
  use<Result>(id: string, work: () => Promise<Result>): Promise<Result> {
    this.#requireIdle(id);
    return this.#whileBusy(id, work);
  }

  /** Leaves one that is in use. */
  discard(id: string): void {
    if (this.#isBusy(id)) return;
    rmSync(this.#folderOf(id), { recursive: true, force: true });
    new ConfinedFolder(this.site.archiveDir()).prune(`${FOLDER}/${id}`);
  }

  /** Removes the uploads that were given up, or with 0, all that are not in use. */
  discardOld(olderThanMs = KEPT_MS): void {
    for (const id of this.ids())
      if (olderThanMs === 0 || ageOf(this.#folderOf(id)) > olderThanMs) this.discard(id);
  }

  ids(): string[] {
    return new ConfinedFolder(this.site.archiveDir())
      .names(FOLDER)
      .filter((name) => /^[0-9a-f]{16}$/.test(name));
  }

  #folderOf(id: string): string {
    if (!/^[0-9a-f]{16}$/.test(id))
      throw new OffprintError("upload-gone", "that is not an upload. Upload it again.");
    return new ConfinedFolder(this.site.archiveDir()).resolve(`${FOLDER}/${id}`);
  }

  /** A mark that is no longer renewed was left by a crash. */
  #isBusy(id: string): boolean {
    const mark = join(this.#folderOf(id), BUSY);
    return existsSync(mark) && ageOf(mark) < 12 * HEARTBEAT_MS;
  }

  #requireIdle(id: string): void {
    if (this.#isBusy(id))
      throw new OffprintError("exists", "an upload of that name is being read. Wait until that has ended.");
  }

  async #whileBusy<Result>(id: string, work: () => Promise<Result>): Promise<Result> {
    const mark = join(this.#folderOf(id), BUSY);
    writeFileSync(mark, "");
    const heartbeat = setInterval(
      () => void utimes(mark, new Date(), new Date()).catch(() => undefined),
      HEARTBEAT_MS,
    );
    try {
      return await work();
    } finally {
      clearInterval(heartbeat);
      rmSync(mark, { force: true });
    }
  }
}
