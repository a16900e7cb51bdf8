import { createHash, randomUUID } from "node:crypto";
import { createReadStream, createWriteStream, renameSync } from "node:fs";
import { posix } from "node:path";
import { Transform } from "node:stream";
import { pipeline } from "node:stream/promises";
import { LIMITS, messageOf } from "../../plugin/core/index.ts";
import { encodePath, fileKey, UPLOADS } from "../../plugin/format/index.ts";
import { cleanLine } from "../../plugin/html/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { Folder } from "../../plugin/mirror/index.ts";
import { Attachments } from "./attachments.ts";
import { UploadRoll } from "./upload-roll.ts";

export interface Upload {
  /** Below `files/`. */
  path: string;
  /** The site path, ready for an `href`. */
  url: string;
  /** False if the same bytes were there already. */
  written: boolean;
}

/** A name that every system accepts, and that is not hidden. */
function safeName(name: string): string {
  const cleaned = cleanLine(name.normalize("NFC"))
    .replace(/[<>:"\\|?*%\p{Cc}]/gu, "-")
    .replace(/^[. ]+|[. ]+$/g, "");
  const { name: stem, ext } = posix.parse(cleaned.replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, "$1-"));
  const characters = [...(ext.length > 20 ? stem + ext : stem)];
  while (Buffer.byteLength(characters.join("")) > 160)
    characters.length = Math.min(characters.length - 1, 160);
  return (characters.join("") || "file") + (ext.length > 20 ? "" : ext);
}

export async function hashOfFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  await pipeline(createReadStream(path), hash);
  return hash.digest("hex");
}

/** Where in the archive an upload with this hash is kept once it is replaced or withdrawn. */
export function keptPathOf(path: string, hash: string): string {
  return `.offprint/kept/${UPLOADS}/${path}/${hash.slice(0, 8)}${posix.extname(path)}`;
}

/** The files under `archive/files/`, served at `/files/`. */
export class Uploads {
  readonly roll: UploadRoll;
  readonly attachments: Attachments;
  readonly #archive: () => string;

  constructor(siteDir: string, archive: () => string) {
    this.roll = new UploadRoll(siteDir, archive);
    this.attachments = new Attachments(archive);
    this.#archive = archive;
  }

  /** The full path of an upload, if `path` names an ordinary file that is not hidden. */
  find(path: string): string | undefined {
    try {
      const folder = new Folder(this.#archive());
      const isFile = !/(?:^|\/)\./.test(path) && folder.stat(`${UPLOADS}/${path}`)?.isFile();
      return isFile ? folder.resolve(`${UPLOADS}/${path}`) : undefined;
    } catch {
      return undefined; // It leads out of the folder.
    }
  }

  /**
   * Stores a person's upload. Another file of that name is never replaced: this one gets a number.
   * With `forPage`, it is private until a published page uses it.
   */
  add(name: string, content: NodeJS.ReadableStream, { forPage = false } = {}): Promise<Upload> {
    const { name: stem, ext } = posix.parse(safeName(name.replace(/.*[/\\]/, "")));
    return this.#store(name, content, true, async (folder, hash) => {
      for (let number = 1; ; number++) {
        const path = number === 1 ? stem + ext : `${stem}-${number}${ext}`;
        const twin = folder.names(UPLOADS).find((other) => fileKey(other) === fileKey(path));
        if (twin === undefined && forPage) this.attachments.add([path]);
        if (twin === undefined) return { path, written: true };
        if (await this.#holds(twin, hash)) return { path: twin, written: false };
      }
    });
  }

  /** Copies an imported asset to `path`. A file that is there is kept aside. */
  copy(content: NodeJS.ReadableStream, path: string): Promise<Upload> {
    return this.#store(path, content, false, async (folder) => {
      const there = this.find(path);
      if (there) {
        const kept = keptPathOf(path, await hashOfFile(there));
        renameSync(there, folder.resolve(kept, { create: true }));
      }
      return { path, written: true };
    });
  }

  async #holds(path: string, hash: string): Promise<boolean> {
    const full = this.find(path);
    return full !== undefined && (await hashOfFile(full)) === hash;
  }

  async #store(
    name: string,
    content: NodeJS.ReadableStream,
    durable: boolean,
    place: (folder: Folder, hash: string) => Promise<Omit<Upload, "url">>,
  ): Promise<Upload> {
    const folder = new Folder(this.#archive());
    const scratch = `${UPLOADS}/.${randomUUID()}.tmp`;
    const hash = createHash("sha256");
    let size = 0;
    const measure = new Transform({
      transform(chunk: Buffer, _encoding, next) {
        size += chunk.length;
        hash.update(chunk);
        const tooLarge = size > LIMITS.uploadBytes;
        next(
          tooLarge
            ? new OffprintError(
                "too-large",
                `${name} is larger than ${LIMITS.uploadBytes / 2 ** 20} MB. Link to it elsewhere.`,
              )
            : null,
          chunk,
        );
      },
    });
    try {
      await pipeline(
        content,
        measure,
        createWriteStream(folder.resolve(scratch, { create: true }), { flush: durable }),
      );
      const { path, written } = await place(folder, hash.digest("hex"));
      if (written)
        renameSync(folder.resolve(scratch), folder.resolve(`${UPLOADS}/${path}`, { create: true }));
      if (written) this.roll.add([`${UPLOADS}/${path}`]);
      return uploadAt(path, written);
    } catch (cause) {
      if (cause instanceof OffprintError) throw cause;
      throw new OffprintError(
        "unwritten",
        `${name} was not stored: ${messageOf(cause)}. Check that the archive can be written.`,
        { cause },
      );
    } finally {
      if (folder.has(scratch)) folder.remove(scratch);
    }
  }
}

function uploadAt(path: string, written: boolean): Upload {
  return { path, url: `/${UPLOADS}/${encodePath(path)}`, written };
}
