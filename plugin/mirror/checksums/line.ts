/** One line of a checksum list: `CRC GENERATION HASH SIZE TIME "PATH"`, or `CRC GENERATION removed "PATH"`. */
import { crc32 } from "node:zlib";
import type { Checksum } from "./checksum.ts";

export interface ChecksumLine {
  path: string;
  /** Rises with each change to the path. The highest counts, so the order of lines and lists does not matter. */
  generation: number;
  /** Null if Offprint removed the file, or saw it removed. */
  checksum: Checksum | null;
}

const LINE = /^(\d+) (?:removed|([0-9a-f]{32})(?:\/([0-9a-f]{32}))? (\d+) (-?\d+)) (".*")$/s;

function crcOf(text: string): string {
  return crc32(text).toString(16).padStart(8, "0");
}

/** The line starts with its own CRC, so that damage to a list is not blamed on the file that it names. */
export function formatChecksumLine({ path, generation, checksum }: ChecksumLine): string {
  const { hash, lfHash, size, mtimeMs = 0 } = checksum ?? {};
  const content = checksum
    ? `${hash}${lfHash ? `/${lfHash}` : ""} ${size} ${Math.round(mtimeMs)}`
    : "removed";
  const text = `${generation} ${content} ${JSON.stringify(path)}`;
  return `${crcOf(text)} ${text}\n`;
}

/** Reads only the generation, and does not check the line. */
export function generationOf(line: string): number {
  return Number.parseInt(line.slice(9), 10);
}

/** Gives nothing for a damaged line. */
export function parseChecksumLine(line: string): ChecksumLine | undefined {
  const text = line.slice(9).trimEnd();
  const match = Number.parseInt(line.slice(0, 8), 16) === crc32(text) && LINE.exec(text);
  if (!match) return undefined;
  const [, generation, hash, lfHash, size, time, path = ""] = match;
  const checksum = hash ? { hash, lfHash, size: Number(size), mtimeMs: Number(time) } : null;
  return { path: JSON.parse(path), generation: Number(generation), checksum };
}

/** The lines that count among those of one path. There are several if two clones changed it and were merged. */
export function withLatest(latest: ChecksumLine[] | undefined, line: ChecksumLine): ChecksumLine[] {
  const generation = latest?.[0]?.generation ?? 0;
  if (!latest || line.generation > generation) return [line];
  return line.generation === generation ? [...latest, line] : latest;
}
