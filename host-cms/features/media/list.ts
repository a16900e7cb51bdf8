/** Lists and searches the uploads. The archive's folder is the only record of them, so every server sees the same. */
import { lstatSync } from "node:fs";
import { posix } from "node:path";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { percentDecodeFully, UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import { ConfinedFolder, listFilesBelow } from "../../../plugin/mirror/index.ts";
import type { SiteFolder } from "../site.ts";

export const MEDIA_KINDS = ["image", "video", "audio", "document"] as const;
export type MediaKind = (typeof MEDIA_KINDS)[number];

export interface MediaFile {
  /** Below `files/`. */
  path: string;
  kind: MediaKind;
  bytes: number;
  modifiedMs: number;
  /** The paths of the scaled copies that WordPress has made of this picture. */
  sizes: string[];
}

export interface MediaFilter {
  words?: string;
  kind?: MediaKind;
  /** Gets the paths of a file and of its other sizes. */
  accepts?(paths: string[]): boolean;
}

const STATS_BETWEEN_YIELDS = 2000;
const FILE_MANAGER_FILE = /(?:^|\/)(?:thumbs\.db|desktop\.ini)$/i;
const SIZE_SUFFIX = /(?:-scaled|-rotated)?(?:-\d+x\d+)?(?=\.(?:jpe?g|png|gif|webp|avif)$)/i;

/** A picture is what a browser can show in a page, so a TIFF is a document. */
const SUFFIXES: [MediaKind, RegExp][] = [
  ["image", /\.(?:jpe?g|jfif|a?png|gif|webp|avif|svg|bmp|ico)$/i],
  ["video", /\.(?:mp4|m4v|webm|ogv|mov|avi|wmv|mpe?g|mkv|flv|3gp)$/i],
  ["audio", /\.(?:mp3|m4a|aac|og[ga]|opus|wav|flac|wma|midi?)$/i],
];

export function mediaKindOf(path: string): MediaKind {
  // wget names a file after its whole URL, as in `a.png@w=300`.
  const name = path.replace(/(?<=\.\w+)[?@]\w[^/.]*$/, "");
  return SUFFIXES.find(([, suffix]) => suffix.test(name))?.[0] ?? "document";
}

/** Without case and accents, so that "cafe" finds `Café.jpg`. */
function searchable(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

/** Whether a path holds each of the words. A pasted address finds its file too. */
export function pathMatcher(words = ""): (path: string) => boolean {
  const typed = percentDecodeFully(words).replace(/^\s*(?:https?:\/\/[^/]+)?\/files\//i, "");
  const wanted = searchable(typed).split(/\s+/).filter(Boolean);
  return (path) => wanted.length === 0 || wanted.every((word) => searchable(path).includes(word));
}

/** Maps each file to its other sizes. A size whose original is not among the paths counts as a file of its own. */
export function groupSizes(paths: string[]): Map<string, string[]> {
  const groups = new Map(paths.map((path): [string, string[]] => [path, []]));
  for (const path of paths) {
    const original = path.replace(SIZE_SUFFIX, "");
    if (original !== path && groups.get(original)?.push(path)) groups.delete(path);
  }
  return groups;
}

function mediaFile(archive: string, path: string, sizes: string[]): MediaFile | undefined {
  const stats = lstatSync(`${archive}/${UPLOADS_FOLDER}/${path}`, { throwIfNoEntry: false });
  return stats && { path, kind: mediaKindOf(path), bytes: stats.size, modifiedMs: stats.mtimeMs, sizes };
}

/** The newest first. */
export async function listMedia({ archiveDir }: SiteFolder, filter: MediaFilter = {}): Promise<MediaFile[]> {
  const archive = archiveDir();
  const paths = listFilesBelow(new ConfinedFolder(archive), UPLOADS_FOLDER)
    .map((path) => path.slice(UPLOADS_FOLDER.length + 1))
    .filter((path) => !FILE_MANAGER_FILE.test(path));
  const matches = pathMatcher(filter.words);
  const files: MediaFile[] = [];
  for (const [path, sizes] of groupSizes(paths)) {
    const all = [path, ...sizes];
    if (filter.kind && mediaKindOf(path) !== filter.kind) continue;
    if (!all.some(matches) || filter.accepts?.(all) === false) continue;
    const file = mediaFile(archive, path, sizes);
    if (file && files.push(file) % STATS_BETWEEN_YIELDS === 0) await yieldToEventLoop();
  }
  return files.sort((a, b) => b.modifiedMs - a.modifiedMs || (a.path < b.path ? -1 : 1));
}

/** The files at these paths. Those that are not there are left out. */
export function findMedia({ archiveDir, uploads }: SiteFolder, paths: string[]): MediaFile[] {
  const folder = new ConfinedFolder(archiveDir());
  const groupsByFolder = new Map<string, Map<string, string[]>>();
  return [...new Set(paths)].flatMap((path) => {
    if (!uploads.find(path)) return [];
    const parent = posix.dirname(path);
    const beside = () =>
      folder.names(posix.join(UPLOADS_FOLDER, parent)).map((name) => posix.join(parent, name));
    const groups = groupsByFolder.get(parent) ?? groupSizes(beside());
    groupsByFolder.set(parent, groups);
    const sizes = (groups.get(path) ?? []).filter((size) => uploads.find(size));
    return mediaFile(folder.root, path, sizes) ?? [];
  });
}
