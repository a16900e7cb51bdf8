import { createWriteStream, utimesSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { errorCode, LIMITS } from "../../../plugin/core/index.ts";
import { OffprintError, type Problem } from "../../../plugin/index.ts";
import { ConfinedFolder } from "../../../plugin/mirror/index.ts";

export const IMPORT_UPLOAD_LIMITS = {
  /** What one request may send. */
  sentBytes: LIMITS.uploadBytes,
  unpackedBytes: 2 * 2 ** 30,
  files: 50_000,
};

export type UploadLimits = typeof IMPORT_UPLOAD_LIMITS;

export function uploadTooLarge(what: string): OffprintError {
  return new OffprintError("too-large", `${what}. Put it on the server, and give its path there.`);
}

export const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toLocaleString("en")} MB`;

/** What file managers and version control add. No importer reads it. */
const CLUTTER = /(?:^|\/)(?:__MACOSX\/|\.git\/|\.DS_Store$|\._[^/]*$|Thumbs\.db$)/;
/** What the file system says to a name that is taken, too long, or not allowed. */
const BAD_NAME = ["EEXIST", "ENOTDIR", "EISDIR", "ENAMETOOLONG", "EINVAL", "EILSEQ"];

/** Writes files that someone else has named. It makes no links, and nothing outside its folder. */
export class UnpackedFolder {
  readonly notices: Problem[] = [];
  readonly paths: string[] = [];
  readonly #folder: ConfinedFolder;

  constructor(readonly root: string) {
    this.#folder = new ConfinedFolder(root);
  }

  leaveOut(item: string, why: string): void {
    this.notices.push({ item, code: "attention", message: `not unpacked: ${why}` });
  }

  /** `open` is not called for a file that is left out. */
  async add(name: string, open: () => Promise<AsyncIterable<Buffer>>, modified?: Date): Promise<void> {
    const path = name
      .replaceAll("\\", "/")
      .replace(/(?<=^|\/)(?:\.\/)+/g, "")
      .replace(/\/{2,}/g, "/");
    if (CLUTTER.test(path)) return;
    if (/^(?:\/|[a-z]:)|(?:^|\/)\.\.(?:\/|$)/i.test(path))
      return this.leaveOut(name, "its path leads out of the folder. Pack it with a path inside.");
    let descriptor: number;
    try {
      descriptor = this.#folder.fs.openSync(this.#folder.resolve(path, { create: true }), "wx");
    } catch (error) {
      if (![...BAD_NAME, "outside"].includes(errorCode(error))) throw error;
      return this.leaveOut(name, "its name is used twice, or cannot be a file's name here. Rename it.");
    }
    const output = createWriteStream("", { fd: descriptor });
    await open()
      .then((content) => pipeline(content, output))
      .finally(() => output.destroy());
    // A page that states no date gets that of its file.
    if (modified && modified.getTime() > 0) utimesSync(this.#folder.resolve(path), modified, modified);
    this.paths.push(path);
  }

  /** The one file, or the folder that holds them all. People pack a site's folder more often than its contents. */
  source(): string {
    const [first = ""] = this.paths;
    if (this.paths.length === 1 && !/(?:^|\/)_/.test(first)) return this.#folder.resolve(first);
    let shared = "";
    for (const folder of first.split("/").slice(0, -1)) {
      // Jekyll's `_posts` is a part of a site, and `_site` is a whole one.
      if (
        /^_(?:posts|drafts)$/.test(folder) ||
        !this.paths.every((path) => path.startsWith(`${shared}${folder}/`))
      )
        break;
      shared += `${folder}/`;
    }
    return shared === "" ? this.root : this.#folder.resolve(shared.slice(0, -1));
  }
}
