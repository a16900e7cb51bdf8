import { createReadStream, existsSync } from "node:fs";
import { open, rename } from "node:fs/promises";
import { createInterface } from "node:readline";
import type { Link, LinkBook } from "./link-book.ts";
import type { Made } from "./table.ts";

/** What an earlier process made for one route. */
export interface Remembered extends Made {
  /** For a page rule's page. */
  rule?: { label: string; type: string };
}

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

/**
 * Reads what lets a new process skip unchanged pages. Nothing in it is trusted further than it can be checked
 * against the routes and the files, so it may be old, damaged or missing.
 */
export async function readCache(
  path: string,
  settings: string,
  book: LinkBook,
): Promise<Map<string, Remembered>> {
  const remembered = new Map<string, Remembered>();
  if (!existsSync(path)) return remembered;
  const links: Link[] = [];
  const linkAt = (index: number): Link => links[index] ?? book.remember("", "");
  const input = createReadStream(path);
  try {
    for await (const line of createInterface({ input })) {
      const part: { settings?: string; links?: LinkRow[]; made?: MadeRow[] } = JSON.parse(line);
      // Under other settings or code no file is current, but one that cannot be made again keeps its assets.
      const isSame = part.settings === settings;
      for (const [url, href] of part.links ?? []) links.push(book.remember(url, href ?? undefined));
      for (const [key, version, file, size, mtime, indexes, rule] of part.made ?? [])
        remembered.set(key, {
          version: isSame ? version : "",
          file,
          size,
          mtime,
          links: indexes.map(linkAt),
          rule,
        });
    }
  } catch {
    // What could not be read is built again.
  } finally {
    input.destroy();
  }
  return remembered;
}

export async function writeCache(
  path: string,
  settings: string,
  entries: Iterable<[string, Remembered]>,
): Promise<void> {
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
