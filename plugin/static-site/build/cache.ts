import { createReadStream, existsSync } from "node:fs";
import { open, rename } from "node:fs/promises";
import { createInterface } from "node:readline";
import { hashOf } from "../../core/index.ts";
import type { Link, LinkBook } from "./link-book.ts";
import type { BuildOptions } from "./options.ts";
import { cachePath } from "./place.ts";
import type { Made } from "./table.ts";

/** A file that an earlier process built, as the cache records it. */
export interface Remembered extends Made {
  /** Set for a page rule's page: the rule, and the media type that the page turned out to have. */
  rule?: { label: string; type: string };
}

/** By the key of their entry in the route table. */
export type CachedFiles = Map<string, Remembered>;

type LinkRow = [url: string, href: string | null];
type MadeRow = [
  key: string,
  version: string,
  file: string,
  size: number,
  mtime: number,
  links: number[],
  rule?: Remembered["rule"],
];

const ROWS_A_LINE = 1000;

function settingsHash({ layout, links, baseUrl, minify, release }: BuildOptions): string {
  return hashOf(JSON.stringify([layout, links, baseUrl, minify, release]));
}

/**
 * Reads the cache that lets a new process skip unchanged pages. The caller checks each entry
 * against the routes and the files, so the cache may be old, damaged or missing.
 */
export async function readCache(options: BuildOptions, book: LinkBook): Promise<CachedFiles> {
  const [path, settings] = [cachePath(options), settingsHash(options)];
  const remembered: CachedFiles = new Map();
  if (!existsSync(path)) return remembered;
  const links: Link[] = [];
  const linkAt = (index: number): Link => links[index] ?? book.remember("", "");
  const input = createReadStream(path);
  try {
    for await (const line of createInterface({ input })) {
      const part: { settings?: string; links?: LinkRow[]; made?: MadeRow[] } = JSON.parse(line);
      for (const [url, href] of part.links ?? []) links.push(book.remember(url, href ?? undefined));
      // Other settings make every file outdated. Its links still count: a page that fails to rebuild keeps its assets.
      for (const [key, builtVersion, file, size, mtime, indexes, rule] of part.made ?? []) {
        const version = part.settings === settings ? builtVersion : "";
        remembered.set(key, { version, file, size, mtime, links: indexes.map(linkAt), rule });
      }
    }
  } catch {
    // What could not be read is built again.
  } finally {
    input.destroy();
  }
  return remembered;
}

export async function writeCache(
  options: BuildOptions,
  entries: Iterable<[string, Remembered]>,
): Promise<void> {
  const [path, settings] = [cachePath(options), settingsHash(options)];
  const indexes = new Map<Link, number>();
  const file = await open(`${path}.tmp`, "w");
  let part = { settings, links: [] as LinkRow[], made: [] as MadeRow[] };
  const indexOf = (link: Link): number => {
    const known = indexes.get(link);
    if (known !== undefined) return known;
    part.links.push([link.url, link.href ?? null]);
    return indexes.set(link, indexes.size).size - 1;
  };
  try {
    for (const [key, made] of entries) {
      const row: MadeRow = [key, made.version, made.file, made.size, made.mtime, made.links.map(indexOf)];
      if (made.rule) row.push(made.rule);
      if (part.made.push(row) < ROWS_A_LINE) continue;
      await file.appendFile(`${JSON.stringify(part)}\n`);
      part = { settings, links: [], made: [] };
    }
    await file.appendFile(`${JSON.stringify(part)}\n`);
  } finally {
    await file.close();
  }
  await rename(`${path}.tmp`, path);
}
