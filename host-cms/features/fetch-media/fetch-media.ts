import { errorCode, errorMessage, LIMITS } from "../../../plugin/core/index.ts";
import type { HttpOptions } from "../../../plugin/hosts/index.ts";
import { describeReadError } from "../../../plugin/import/index.ts";
import type { Node, Problem } from "../../../plugin/index.ts";
import { uploadUrl } from "../../content/index.ts";
import type { Site } from "../site.ts";
import { FolderSource } from "./folder-source.ts";
import type { MediaSource } from "./media-source.ts";
import { MediaStore } from "./media-store.ts";
import { saveRelinkedNodes } from "./save-links.ts";
import { findNeededFiles, hostMatcher, type NeededFile, selectFiles } from "./survey.ts";
import { WebSource } from "./web-source.ts";

export interface FetchMediaOptions extends Pick<HttpOptions, "lookup" | "signal" | "timeoutMs"> {
  /** The old site's root or its uploads folder. With it, nothing is downloaded. */
  from?: string;
  /** Only these hosts' files are fetched, and they may have private addresses. */
  hosts?: string[];
  /** The largest file. Default, and at most: `LIMITS.uploadBytes`. */
  maxBytes?: number;
  /** Lists what would be fetched. Contacts no server, and stores nothing. */
  dryRun?: boolean;
  /** Also spares a new page that a connection has yet to send. It is passed in, since connections build on this feature. */
  isConnected?: (node: Node) => Promise<boolean>;
  onProgress?: (done: number, total: number) => void;
}

export interface FetchMediaResult {
  /** What this run fetched. `to` is the upload's URL, which a dry run does not know. */
  fetched: { from: string; to?: string }[];
  /** Addresses whose files an earlier run has stored. */
  reused: number;
  /** Nodes whose links were rewritten. */
  pages: number;
  problems: Problem[];
  notices: Problem[];
}

const FILES_AT_ONCE = 4;

/** Without a login that the address may hold. */
const labelOf = ({ url, path }: NeededFile): string =>
  url ? url.origin + url.pathname + url.search : `/${path}`;

function failure(file: NeededFile, error: unknown): Problem {
  const cause = error instanceof Error && "syscall" in error ? describeReadError(error) : errorMessage(error);
  const others = file.nodeIds.size > 1 ? ` and ${file.nodeIds.size - 1} more` : "";
  return {
    item: labelOf(file),
    code: errorCode(error),
    message: `not fetched for ${file.page}${others}: ${cause}`,
  };
}

/** Fetches the files that nodes need from other servers, and then rewrites their links. A failure stops nothing. */
export async function fetchMedia(site: Site, options: FetchMediaOptions = {}): Promise<FetchMediaResult> {
  const { from, hosts = [], dryRun, onProgress, lookup, signal, timeoutMs } = options;
  const maxBytes = Math.min(options.maxBytes ?? LIMITS.uploadBytes, LIMITS.uploadBytes);
  const isNamed = hostMatcher(hosts);
  const { files, notices } = await findNeededFiles(site, options.isConnected);
  const folder = from === undefined ? undefined : await FolderSource.open(from, files);
  const selection = selectFiles(files, folder, hosts.length > 0 ? isNamed : undefined);
  const result: FetchMediaResult = { fetched: [], reused: 0, pages: 0, problems: [], notices };
  notices.push(...selection.notices);

  const store = new MediaStore(site);
  const source: MediaSource = folder ?? new WebSource({ maxBytes, isNamed, lookup, signal, timeoutMs });
  /** The upload of each address that is done, by its key. */
  const uploads = new Map<string, string>();
  const fetchFile = async (file: NeededFile): Promise<void> => {
    const stored = store.find(file);
    if (stored !== undefined) {
      result.reused++;
      return void uploads.set(file.key, stored);
    }
    const link = folder ? file : { ...file, url: selection.addressOf(file) };
    if (dryRun) {
      if (folder || !link.url) await source.withFile(link, async () => undefined);
      uploads.set(file.key, "");
      return void result.fetched.push({ from: labelOf(file) });
    }
    await source.withFile(link, async (found) => {
      const path = await store.add(file, found, { isOldSite: selection.isOldSite(file), maxBytes });
      uploads.set(file.key, path);
      result.fetched.push({ from: labelOf(file), to: uploadUrl(path) });
      const message = "this size is gone, so the full-size picture stands in for it.";
      if (found.isFullSize) notices.push({ item: labelOf(file), code: "full-size", message });
    });
  };

  const { chosen } = selection;
  let done = 0;
  const work = async (queue: Iterable<NeededFile>): Promise<void> => {
    for (const file of queue) {
      if (signal?.aborted) return;
      await fetchFile(file).catch((error) => result.problems.push(failure(file, error)));
      onProgress?.(++done, chosen.length);
    }
  };
  try {
    // Other spellings of a path wait for the plain one, which gets the name and may be all that they need.
    const isPlain = ({ url }: NeededFile) => url !== undefined && url.search === "";
    for (const group of [chosen.filter(isPlain), chosen.filter((file) => !isPlain(file))]) {
      const queue = group.values();
      await Promise.all(Array.from({ length: folder ? 1 : FILES_AT_ONCE }, () => work(queue)));
    }
  } finally {
    await source.close();
  }
  result.problems.sort((a, b) => (a.item < b.item ? -1 : 1));

  const ids = [...new Set(chosen.flatMap(({ key, nodeIds }) => (uploads.has(key) ? [...nodeIds] : [])))];
  if (dryRun) return { ...result, pages: ids.length };
  await saveRelinkedNodes(site, ids, ({ key }) => uploads.get(key), result);
  return result;
}
