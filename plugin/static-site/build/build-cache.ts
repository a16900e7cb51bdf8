import { createReadStream, existsSync } from "node:fs";
import { open, rename } from "node:fs/promises";
import { createInterface } from "node:readline";
import { hashOf } from "../../core/index.ts";
import { buildCachePath } from "./cache-folder.ts";
import type { InternalLink, LinkGraph } from "./link-graph.ts";
import type { BuildOptions } from "./options.ts";
import type { BuiltFile } from "./route-table.ts";

/** A file that an earlier process built, as the cache records it. */
export interface CachedBuiltFile extends BuiltFile {
  /** Set for a page rule's page: the rule, and the media type that the page turned out to have. */
  rule?: { label: string; type: string };
}

/** By the key of their entry in the route table. */
export type CachedBuiltFiles = Map<string, CachedBuiltFile>;

type LinkRow = [url: string, href: string | null];
type FileRow = [key: string, version: string, file: string, size: number, mtime: number, ...FileExtras];
type FileExtras = [
  linkIndexes: number[],
  rule?: CachedBuiltFile["rule"] | null,
  fragments?: BuiltFile["fragments"],
];

const ROWS_PER_LINE = 1000;
/** Rises when rows or pages gain something, so that pages cached without it are built again. */
const CACHE_FORMAT = 3;

function settingsHash({ layout, links, baseUrl, minify, release }: BuildOptions): string {
  return hashOf(JSON.stringify([layout, links, baseUrl, minify, release, CACHE_FORMAT]));
}

/**
 * Reads the cache that lets a new process skip unchanged pages. The caller checks each entry
 * against the routes and the files, so the cache may be old, damaged or missing.
 */
export async function readBuildCache(options: BuildOptions, graph: LinkGraph): Promise<CachedBuiltFiles> {
  const [path, settings] = [buildCachePath(options), settingsHash(options)];
  const cached: CachedBuiltFiles = new Map();
  if (!existsSync(path)) return cached;
  const links: InternalLink[] = [];
  const linkAt = (index: number): InternalLink => links[index] ?? graph.add("", "");
  const input = createReadStream(path);
  try {
    for await (const line of createInterface({ input })) {
      const part: { settings?: string; links?: LinkRow[]; made?: FileRow[] } = JSON.parse(line);
      for (const [url, href] of part.links ?? []) links.push(graph.add(url, href ?? undefined));
      // Other settings make every file outdated. Its links still count: a page that fails to rebuild keeps its assets.
      for (const [key, builtVersion, file, size, mtime, indexes, rule, fragments] of part.made ?? []) {
        const version = part.settings === settings ? builtVersion : "";
        cached.set(key, {
          version,
          file,
          size,
          mtime,
          links: indexes.map(linkAt),
          rule: rule ?? undefined,
          fragments,
        });
      }
    }
  } catch {
    // What could not be read is built again.
  } finally {
    input.destroy();
  }
  return cached;
}

export async function writeBuildCache(options: BuildOptions, entries: Iterable<[string, CachedBuiltFile]>) {
  const [path, settings] = [buildCachePath(options), settingsHash(options)];
  const indexes = new Map<InternalLink, number>();
  const file = await open(`${path}.tmp`, "w");
  let part = { settings, links: [] as LinkRow[], made: [] as FileRow[] };
  const indexOf = (link: InternalLink): number => {
    const known = indexes.get(link);
    if (known !== undefined) return known;
    part.links.push([link.url, link.href ?? null]);
    return indexes.set(link, indexes.size).size - 1;
  };
  try {
    for (const [key, made] of entries) {
      const row: FileRow = [key, made.version, made.file, made.size, made.mtime, made.links.map(indexOf)];
      if (made.fragments) row.push(made.rule ?? null, made.fragments);
      else if (made.rule) row.push(made.rule);
      if (part.made.push(row) < ROWS_PER_LINE) continue;
      await file.appendFile(`${JSON.stringify(part)}\n`);
      part = { settings, links: [], made: [] };
    }
    await file.appendFile(`${JSON.stringify(part)}\n`);
  } finally {
    await file.close();
  }
  await rename(`${path}.tmp`, path);
}
