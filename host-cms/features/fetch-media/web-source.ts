import { randomUUID } from "node:crypto";
import { mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { HttpClient, HttpError, type HttpOptions, isPublicAddress } from "../../../plugin/hosts/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { isMediaFileName, type MediaLink } from "./media-links.ts";
import { fullSizePath, type MediaSource, type ObtainedFile } from "./media-source.ts";

export interface WebSourceOptions extends Pick<HttpOptions, "lookup" | "signal" | "timeoutMs"> {
  maxBytes: number;
  /** Whether the user has named this URL's host, which may then have a private address. */
  isNamed(url: URL): boolean;
}

const TIMEOUT_MS = 30_000;
/** A server that fails like this so often in a row is given up, or each of its files would wait for a timeout. */
const MAX_SILENCES = 3;
const SILENCE = ["http-unreachable", "http-timeout", "http-busy"];

async function startsLikeHtml(file: string): Promise<boolean> {
  const handle = await open(file);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(512)).finally(() => handle.close());
  return /^\uFEFF?\s*(?:<!--.*?-->\s*)*<(?:!doctype html|html|head|body|script)\b/is.test(
    buffer.toString("utf8", 0, bytesRead),
  );
}

function withRemedy(error: unknown): unknown {
  if (!(error instanceof HttpError)) return error;
  const remedies: Partial<Record<HttpError["code"], string>> = {
    "http-address-refused": " That is a private address. If the server is yours, name it with --host.",
    "http-status": " Take it from a backup with --from, or remove it from the page.",
    "http-too-large": " Raise it with --max-size, or leave the file where it is.",
  };
  // After a redirect, the host to name is not the link's.
  const where = error.code === "http-address-refused" ? `${error.message.split("/")[2]}: ` : "";
  return new OffprintError(error.code, where + error.reason + (remedies[error.code] ?? ""));
}

/** Downloads each file into a scratch folder outside the archive, and removes it after use. */
export class WebSource implements MediaSource {
  readonly #client: HttpClient;
  readonly #maxBytes: number;
  readonly #silences = new Map<string, { count: number; error: unknown }>();
  #scratch: Promise<string> | undefined;

  constructor({ maxBytes, isNamed, ...options }: WebSourceOptions) {
    this.#maxBytes = maxBytes;
    const allowAddress = (address: string, url: URL) => isNamed(url) || isPublicAddress(address);
    this.#client = new HttpClient({ ...options, timeoutMs: options.timeoutMs ?? TIMEOUT_MS, allowAddress });
  }

  async withFile<Result>(link: MediaLink, use: (found: ObtainedFile) => Promise<Result>): Promise<Result> {
    if (!link.url) {
      const message = "the link names no server. Give the old site's folder with --from.";
      throw new OffprintError("no-host", message);
    }
    const silence = this.#silences.get(link.host);
    if (silence && silence.count >= MAX_SILENCES) throw withRemedy(silence.error);
    this.#scratch ??= mkdtemp(join(tmpdir(), "offprint-media-"));
    const file = join(await this.#scratch, randomUUID());
    try {
      const found = await this.#downloadAnySize(link.url, link.path, file);
      this.#silences.delete(link.host);
      return await use(found);
    } catch (error) {
      if (error instanceof HttpError && SILENCE.includes(error.code))
        this.#silences.set(link.host, { count: (this.#silences.get(link.host)?.count ?? 0) + 1, error });
      throw withRemedy(error);
    } finally {
      await rm(file, { force: true });
    }
  }

  async close(): Promise<void> {
    this.#client.close();
    if (this.#scratch) await rm(await this.#scratch, { recursive: true, force: true });
  }

  async #downloadAnySize(url: URL, path: string, file: string): Promise<ObtainedFile> {
    try {
      return await this.#download(url, path, file);
    } catch (error) {
      const pathname = fullSizePath(url.pathname);
      if (!pathname || !(error instanceof HttpError) || error.status !== 404) throw error;
      const full = Object.assign(new URL(url), { pathname });
      return { ...(await this.#download(full, fullSizePath(path) ?? path, file)), isFullSize: true };
    }
  }

  async #download(url: URL, path: string, file: string): Promise<ObtainedFile> {
    const { headers, size } = await this.#client.download(url, file, { maxBytes: this.#maxBytes });
    const type = headers["content-type"]?.replace(/;.*/s, "").trim().toLowerCase() ?? "";
    const suffix = isMediaFileName(path) ? "" : `.${(await import("mime-types")).extension(type)}`;
    // A parked domain or a login page answers 200 to everything.
    const isPage = /html/.test(type) || (await startsLikeHtml(file));
    const instead = size === 0 ? "nothing" : isPage ? "a web page" : !isMediaFileName(path + suffix) && type;
    if (instead === false) return { file, path: path + suffix };
    const message = `the server sent ${instead || "something unknown"} in place of the file. Take it from a backup with --from, or remove it from the page.`;
    throw new OffprintError("not-media", message);
  }
}
