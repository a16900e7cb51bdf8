import { createHash, randomUUID } from "node:crypto";
import { createReadStream, createWriteStream, renameSync } from "node:fs";
import { posix } from "node:path";
import { Transform } from "node:stream";
import { pipeline } from "node:stream/promises";
import { errorMessage, LIMITS } from "../../plugin/core/index.ts";
import { caseFoldedPath, percentEncodePath, UPLOADS_FOLDER } from "../../plugin/format/index.ts";
import { toXmlSafeLine } from "../../plugin/html/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { ConfinedFolder, recordChecksums } from "../../plugin/mirror/index.ts";
import { AttachmentMarks } from "./attachments.ts";
import { UploadManifest } from "./upload-manifest.ts";
import { UploadTrash } from "./upload-trash.ts";

export interface StoredUpload {
  /** Below `files/`. */
  path: string;
  /** The site path, ready for an `href`. */
  url: string;
  /** False if the same bytes were there already. */
  written: boolean;
}

/** A file name that every operating system accepts, and that is not hidden. */
export function safeUploadName(name: string): string {
  const cleaned = toXmlSafeLine(name.normalize("NFC"))
    .replace(/[<>:"\\|?*%\p{Cc}]/gu, "-")
    .replace(/^[. ]+|[. ]+$/g, "");
  const { name: stem, ext } = posix.parse(cleaned.replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, "$1-"));
  const characters = [...(ext.length > 20 ? stem + ext : stem)];
  while (Buffer.byteLength(characters.join("")) > 160)
    characters.length = Math.min(characters.length - 1, 160);
  return (characters.join("") || "file") + (ext.length > 20 ? "" : ext);
}

export function uploadUrl(path: string): string {
  return `/${UPLOADS_FOLDER}/${percentEncodePath(path)}`;
}

export async function hashOfFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  await pipeline(createReadStream(path), hash);
  return hash.digest("hex");
}

/** Where in the archive an upload with this hash is kept once it is replaced or withdrawn. */
export function keptUploadPath(path: string, hash: string): string {
  return `.offprint/kept/${UPLOADS_FOLDER}/${path}/${hash.slice(0, 8)}${posix.extname(path)}`;
}

/** The files under `archive/files/`, served at `/files/`. */
export class UploadStore {
  readonly manifest: UploadManifest;
  readonly attachments: AttachmentMarks;
  readonly trash: UploadTrash;
  readonly #archive: () => string;

  constructor(siteDir: string, archive: () => string) {
    this.manifest = new UploadManifest(siteDir, archive);
    this.attachments = new AttachmentMarks(archive);
    this.trash = new UploadTrash(archive);
    this.#archive = archive;
  }

  /** The full path of an upload, if `path` names an ordinary file that is not hidden. */
  find(path: string): string | undefined {
    try {
      const folder = new ConfinedFolder(this.#archive());
      const isFile = !/(?:^|\/)\./.test(path) && folder.stat(`${UPLOADS_FOLDER}/${path}`)?.isFile();
      return isFile ? folder.resolve(`${UPLOADS_FOLDER}/${path}`) : undefined;
    } catch {
      return undefined; // It leads out of the folder.
    }
  }

  /**
   * Stores a person's upload. Another file of that name is never replaced: this one gets a number.
   * Nor does it get the name of a deleted file, or the pages that still link to that one would show it.
   * With `forPage`, it is private until a published page uses it.
   */
  add(name: string, content: NodeJS.ReadableStream, { forPage = false } = {}): Promise<StoredUpload> {
    const { name: stem, ext } = posix.parse(safeUploadName(name.replace(/.*[/\\]/, "")));
    return this.#store(name, content, true, async (folder, hash) => {
      for (let number = 1; ; number++) {
        const path = number === 1 ? stem + ext : `${stem}-${number}${ext}`;
        const isSameName = (other: string) => caseFoldedPath(other) === caseFoldedPath(path);
        const existing = folder.names(UPLOADS_FOLDER).find(isSameName);
        const wasDeleted = existing === undefined && this.trash.names().some(isSameName);
        if (wasDeleted && !this.trash.holds(path, hash)) continue;
        if (existing === undefined && forPage) this.attachments.add([path]);
        if (existing === undefined) return { path, written: true };
        const existingFile = this.find(existing);
        if (existingFile && (await hashOfFile(existingFile)) === hash)
          return { path: existing, written: false };
      }
    });
  }

  /** Copies an imported asset to `path`. A file that is there already becomes a kept copy. */
  copy(content: NodeJS.ReadableStream, path: string): Promise<StoredUpload> {
    return this.#store(path, content, false, async (folder) => {
      const replaced = this.find(path);
      if (replaced) {
        const kept = keptUploadPath(path, await hashOfFile(replaced));
        renameSync(replaced, folder.resolve(kept, { create: true }));
      }
      return { path, written: true };
    });
  }

  /** Writes to a temporary file, then moves it to the path that `choosePath` picks from its hash. */
  async #store(
    name: string,
    content: NodeJS.ReadableStream,
    durable: boolean,
    choosePath: (folder: ConfinedFolder, hash: string) => Promise<Omit<StoredUpload, "url">>,
  ): Promise<StoredUpload> {
    const folder = new ConfinedFolder(this.#archive());
    const temporary = `${UPLOADS_FOLDER}/.${randomUUID()}.tmp`;
    const hash = createHash("sha256");
    let size = 0;
    const measure = new Transform({
      transform(chunk: Buffer, _encoding, next) {
        size += chunk.length;
        hash.update(chunk);
        if (size <= LIMITS.uploadBytes) return next(null, chunk);
        const message = `${name} is larger than ${LIMITS.uploadBytes / 2 ** 20} MB. Link to it elsewhere.`;
        next(new OffprintError("too-large", message));
      },
    });
    try {
      const output = createWriteStream(folder.resolve(temporary, { create: true }), { flush: durable });
      await pipeline(content, measure, output);
      const digest = hash.digest("hex");
      const { path, written } = await choosePath(folder, digest);
      if (written) {
        renameSync(folder.resolve(temporary), folder.resolve(`${UPLOADS_FOLDER}/${path}`, { create: true }));
        this.trash.forget(path, digest);
        this.manifest.add([`${UPLOADS_FOLDER}/${path}`]);
        await recordChecksums(folder.root, [`${UPLOADS_FOLDER}/${path}`]);
      }
      return { path, url: uploadUrl(path), written };
    } catch (cause) {
      if (cause instanceof OffprintError) throw cause;
      const message = `${name} was not stored: ${errorMessage(cause)}. Check that the archive can be written.`;
      throw new OffprintError("unwritten", message, { cause });
    } finally {
      if (folder.has(temporary)) folder.remove(temporary);
    }
  }
}
