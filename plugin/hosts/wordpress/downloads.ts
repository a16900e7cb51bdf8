/** Copies files of the uploads folder into the archive. One that fails is reported, and tried again in the next run. */
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { errorMessage, isoTimestamp } from "../../core/index.ts";
import { remoteError } from "../connections/index.ts";
import { HttpError, urlForMessage } from "../http/index.ts";
import type { Session } from "./session.ts";

const AT_ONCE = 3;
/** After this many failures in a row a server is taken to be down, and its other files wait for the next run. */
const MAX_FAILURES = 5;

export interface WantedFile {
  url: string;
  path: string;
}

const hostOf = ({ url }: WantedFile): string => URL.parse(url)?.host ?? "";

/** Hands a file's bytes to `consume`. No login is sent, since uploads are served without WordPress. */
export function fetchFile<T>(
  { api, options }: Session,
  { url, path }: WantedFile,
  consume: (bytes: Readable) => Promise<T>,
) {
  const [address, site] = [new URL(url, options.url), new URL(options.url)];
  // Old posts still name the site with http, or without www.
  const [host, ownHost] = [address, site].map((one) => one.host.replace(/^www\./, ""));
  const source =
    (host === ownHost ? site.origin : address.origin) +
    address.pathname +
    (host === ownHost ? "" : address.search);
  return api.http.receive(
    source,
    (chunks, { headers }) => {
      if (/^text\/html/i.test(headers["content-type"] ?? "") && !/\.x?html?$/i.test(path))
        throw remoteError(
          "remote-unavailable",
          `${urlForMessage(source)}: a web page came in place of the file.`,
        );
      return consume(Readable.from(chunks));
    },
    { anonymous: true },
  );
}

export class Downloads {
  readonly #session: Session;
  readonly #tried = new Set<string>();
  /** By host, since old uploads on a server that is gone must not hold up the others. */
  readonly #failures = new Map<string, number>();

  constructor(session: Session) {
    this.#session = session;
  }

  /** Fetches those that the archive lacks, unless they were deleted there. */
  async fetchMissing(files: WantedFile[], { showsProgress = false } = {}): Promise<void> {
    const { options, media } = this.#session;
    if (options.dryRun) return;
    const missing = files.filter(({ path }) => {
      if (this.#tried.has(path)) return false;
      this.#tried.add(path);
      const isWanted = media.replaced.has(path) || !options.uploads.find(path);
      return isWanted && !options.uploads.isDeleted?.(path);
    });
    const queue = missing.values();
    let done = 0;
    const work = async () => {
      for (const file of queue) {
        if ((this.#failures.get(hostOf(file)) ?? 0) >= MAX_FAILURES) continue;
        await this.#fetch(file);
        if (showsProgress) options.onProgress({ what: "uploads", done: ++done, total: missing.length });
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
  }

  async #fetch(file: WantedFile): Promise<void> {
    const { options, media } = this.#session;
    const { uploads, notes } = options;
    // What WordPress cannot give is asked for once a day, and reported once.
    const [note, today] = [`unavailable:${file.path}`.slice(0, 500), isoTimestamp().slice(0, 10)];
    if (notes.get(note) === today) return;
    try {
      await fetchFile(this.#session, file, (bytes) => uploads.store(file.path, bytes));
      this.#failures.delete(hostOf(file));
      if (notes.get(note)) await notes.set({ [note]: undefined });
    } catch (error) {
      options.signal?.throwIfAborted();
      const isLasting =
        error instanceof HttpError &&
        ([401, 403, 404, 410].includes(error.status ?? 0) ||
          /too-large|address-refused|bad-url/.test(error.code));
      const problem = {
        item: `files/${file.path}`,
        code: "not-downloaded",
        message: `not copied: ${errorMessage(error)}`,
      };
      if (!isLasting) {
        const failures = (this.#failures.get(hostOf(file)) ?? 0) + 1;
        this.#failures.set(hostOf(file), failures);
        const rest = failures === MAX_FAILURES ? " The remaining files of this server wait as well." : "";
        return options.onProblem({
          ...problem,
          message: `${problem.message} The next sync tries again.${rest}`,
        });
      }
      // A change of theme can leave posts with sizes that no longer exist. The original stands in for those.
      const original = media.byUrl(file.url)?.path;
      const stored = original !== undefined && original !== file.path && uploads.find(original);
      if (stored) return uploads.store(file.path, createReadStream(stored));
      if (!notes.get(note)) options.onNotice(problem);
      await notes.set({ [note]: today });
    }
  }
}
