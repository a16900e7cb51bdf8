import { createReadStream, rmSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { errorMessage, type Problem } from "../../core/index.ts";
import { percentDecodeOnce } from "../../format/index.ts";
import type { RemoteOptions } from "../connections/index.ts";
import { type HttpClient, HttpError } from "../http/index.ts";

/** The folders in which Ghost keeps uploads. It makes the smaller copies under `size/` and `format/` on request. */
const UPLOAD_PATH = /^\/content\/(images|media|files)\/(?:size\/w\d+(?:h\d+)?\/(?:format\/\w+\/)?)?([^?#]+)/;

interface GhostUpload {
  url: string;
  /** Below `files/`. */
  path: string;
}

/** Copies the pictures, audio, video and files that posts use from Ghost's own server into the archive. */
export class GhostMedia {
  readonly #options: RemoteOptions;
  readonly #http: HttpClient;
  readonly #siteUrl: string;
  readonly #downloads = new Map<string, Promise<Problem | undefined>>();
  #done = 0;

  constructor(options: RemoteOptions, http: HttpClient, siteUrl: string) {
    this.#options = options;
    this.#http = http;
    this.#siteUrl = siteUrl;
  }

  /** The upload that a link leads to, at full size. Each Ghost gets a folder, as two may use the same names. */
  uploadAt(link: string): GhostUpload | undefined {
    const match = link.startsWith(this.#siteUrl) && UPLOAD_PATH.exec(link.slice(this.#siteUrl.length));
    if (!match) return undefined;
    const name = `${match[1]}/${match[2]}`;
    const path = this.#options.uploads.safePath(
      `${new URL(this.#siteUrl).hostname}/${percentDecodeOnce(name)}`,
    );
    return { url: `${this.#siteUrl}/content/${name}`, path };
  }

  /** Fetches an upload unless the archive has it. Returns why it could not. */
  store(upload: GhostUpload): Promise<Problem | undefined> {
    const download = this.#downloads.get(upload.path) ?? this.#download(upload);
    this.#downloads.set(upload.path, download);
    return download;
  }

  /** By way of a temporary file, since a video may be too large to hold in memory. */
  async fetch(url: string): Promise<NodeJS.ReadableStream> {
    const folder = await mkdtemp(join(tmpdir(), "offprint-ghost-"));
    const remove = (): void => rmSync(folder, { recursive: true, force: true });
    try {
      const file = join(folder, "upload");
      const { headers } = await this.#http.download(url, file, { anonymous: true });
      // A maintenance page may come with status 200.
      if (headers["content-type"]?.startsWith("text/html") && !/\.html?$/i.test(url))
        throw new HttpError("http-status", url, "the server answered with a page, not the file.");
      return createReadStream(file).on("close", remove);
    } catch (error) {
      remove();
      throw error;
    }
  }

  async #download({ url, path }: GhostUpload): Promise<Problem | undefined> {
    const { uploads, notes, onProgress } = this.#options;
    try {
      if (!uploads.find(path) && !uploads.isDeleted?.(path)) {
        await uploads.store(path, await this.fetch(url));
        onProgress({ what: "uploads", done: ++this.#done });
      }
      if (notes.get(path) !== url) await notes.set({ [path]: url });
      return undefined;
    } catch (error) {
      const reason = error instanceof HttpError ? error.reason : errorMessage(error);
      const message = `not copied: ${reason} Pages link to it in Ghost, and the next sync tries again.`;
      return { item: url, code: "upload-not-copied", message };
    }
  }
}
