/** Work on the checksum lists as a whole: reading them all, and rewriting them without some lines. */
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { ConfinedFolder } from "../archive/folder.ts";
import { ArchiveWriter } from "../archive/writer.ts";
import { type ChecksumLine, formatChecksumLine, parseChecksumLine, withLatest } from "./line.ts";
import { listsByBucket, ownCopyFolder, readList } from "./lists.ts";
import { isFolderError } from "./store.ts";

export type ChecksumsByPath = Map<string, ChecksumLine[]>;

interface ParsedList {
  path: string;
  lines: ChecksumLine[];
  isDamaged: boolean;
}

/** A list is rewritten once it has more outdated lines than current ones, and at least this many. */
const OUTDATED_LINES_KEPT = 50;

function parseList(folder: ConfinedFolder, path: string, only?: RegExp): ParsedList {
  try {
    const texts = readList(folder, path).toString().split("\n");
    const parsed = texts.filter((text) => (only ?? /\S/).test(text)).map(parseChecksumLine);
    return {
      path,
      lines: parsed.filter((line) => line !== undefined),
      isDamaged: parsed.includes(undefined),
    };
  } catch (error) {
    if (isFolderError(error)) return { path, lines: [], isDamaged: true };
    throw error;
  }
}

function addLatest(latest: ChecksumsByPath, lists: ParsedList[]): ChecksumsByPath {
  for (const { lines } of lists)
    for (const line of lines) latest.set(line.path, withLatest(latest.get(line.path), line));
  return latest;
}

/** The lines that count for each path, and the lists that have damaged lines. `only` skips other lines unparsed. */
export async function readAllChecksums(folder: ConfinedFolder, only?: RegExp) {
  const latest: ChecksumsByPath = new Map();
  const damagedLists: string[] = [];
  for (const paths of listsByBucket(folder).values()) {
    const lists = paths.map((path) => parseList(folder, path, only));
    addLatest(latest, lists);
    damagedLists.push(...lists.filter(({ isDamaged }) => isDamaged).map(({ path }) => path));
    await yieldToEventLoop();
  }
  return { latest, damagedLists };
}

/** Replaces each list for which `change` gives lines. A list that becomes empty stays, as git merges no deletion. */
function rewriteLists(
  folder: ConfinedFolder,
  paths: string[],
  change: (list: ParsedList, latest: ChecksumsByPath) => ChecksumLine[] | undefined,
): void {
  const lists = paths.map((path) => parseList(folder, path));
  const latest = addLatest(new Map(), lists);
  for (const list of lists) {
    const text = change(list, latest)?.map(formatChecksumLine).join("");
    if (text !== undefined) new ArchiveWriter(folder, { durable: true }).put(list.path, text);
  }
}

/** Drops outdated lines from one bucket's list of this copy, if they have piled up. Needs a transaction. */
export function compactBucket(folder: ConfinedFolder, paths: string[]): void {
  const own = `${ownCopyFolder(folder)}/`;
  rewriteLists(folder, paths, ({ path, lines, isDamaged }, latest) => {
    const current = lines.filter((line) => latest.get(line.path)?.includes(line));
    const isDue = lines.length - current.length > Math.max(current.length, OUTDATED_LINES_KEPT);
    return isDue && !isDamaged && path.startsWith(own) ? current : undefined;
  });
}

/** Returns true if a bucket may be due for `compactBucket`, judging by its size and its number of current lines. */
export function mayNeedCompacting(bytes: number, currentLines: number): boolean {
  const shortestLine = 60;
  return bytes > (currentLines * 3 + OUTDATED_LINES_KEPT) * shortestLine;
}

/** Rewrites a list without its damaged lines. Needs a transaction. */
export function dropDamagedLines(folder: ConfinedFolder, path: string): void {
  rewriteLists(folder, [path], ({ lines }) => lines);
}

/** Leaves no line that names one of `paths`, or any file that was removed or renamed earlier. */
export function eraseChecksums(archive: string, paths: string[]): void {
  const [folder, erased] = [new ConfinedFolder(archive), new Set(paths)];
  for (const lists of listsByBucket(folder).values()) {
    rewriteLists(folder, lists, ({ lines, isDamaged }, latest) => {
      const isLive = (path: string): boolean => latest.get(path)?.some(({ checksum }) => checksum) === true;
      const staying = lines.filter(({ path }) => !erased.has(path) && isLive(path));
      return staying.length < lines.length || isDamaged ? staying : undefined;
    });
  }
}
