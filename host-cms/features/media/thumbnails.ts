/** Small copies of large pictures, for the admin pages. They are a cache in data/, and never in the archive. */
import { randomUUID } from "node:crypto";
import { existsSync, rmSync } from "node:fs";
import { mkdir, readFile, rename, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { hashOf } from "../../../plugin/core/index.ts";
import type { SiteFolder } from "../site.ts";

const THUMBNAIL_CACHE = "data/cache/thumbnails";
/** The longer side. It is twice that of a tile, for sharp screens. */
const PIXELS = 400;
const QUALITY = 75;
/** A picture this small is sent as it is. */
const SMALL_BYTES = 40 * 1024;

/** Pictures are scaled one at a time: a decoded photograph takes 100 MB, and SQLite needs the same threads. */
let lastScaling: Promise<unknown> = Promise.resolve();

function cacheFolder(dir: string, path: string): string {
  return join(dir, THUMBNAIL_CACHE, hashOf(path));
}

async function scale(original: string, folder: string, thumbnail: string): Promise<void> {
  const { FastResizeFilter, ResizeFit, Transformer } = await import("@napi-rs/image");
  // Without an argument, `rotate` turns a photograph the way that its camera has noted.
  const bytes = await new Transformer(await readFile(original))
    .rotate()
    .fastResize({ width: PIXELS, height: PIXELS, fit: ResizeFit.Inside, filter: FastResizeFilter.Hamming })
    .webp(QUALITY);
  // The folder may hold the thumbnail of a file that has been replaced.
  rmSync(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  const temporary = join(folder, `${randomUUID()}.tmp`);
  await writeFile(temporary, bytes);
  await rename(temporary, thumbnail);
}

/**
 * The file to send as the thumbnail of the picture at the full path `original`. That is the picture itself if it is
 * small or cannot be scaled, since a browser may still show it. `isWanted` is asked when this picture's turn comes.
 */
export async function thumbnailFile(
  { dir }: SiteFolder,
  path: string,
  original: string,
  isWanted: () => boolean,
): Promise<string> {
  const { size, mtimeMs } = await stat(original);
  // An SVG needs no scaling, and the library reads no GIF.
  if (size <= SMALL_BYTES || /\.(?:svg|gif)$/i.test(path)) return original;
  const folder = cacheFolder(dir, path);
  const thumbnail = join(folder, `${size}-${Math.round(mtimeMs)}.webp`);
  if (existsSync(thumbnail)) return thumbnail;
  lastScaling = lastScaling
    .then(() => (isWanted() && !existsSync(thumbnail) ? scale(original, folder, thumbnail) : undefined))
    .catch(() => undefined);
  await lastScaling;
  return existsSync(thumbnail) ? thumbnail : original;
}

/** Removes the thumbnails of these uploads, or of all. */
export function removeThumbnails({ dir }: Pick<SiteFolder, "dir">, paths?: string[]): void {
  for (const folder of paths?.map((path) => cacheFolder(dir, path)) ?? [join(dir, THUMBNAIL_CACHE)])
    rmSync(folder, { recursive: true, force: true });
}
