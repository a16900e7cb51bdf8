import { FORMATS, type Format, hashOf, type Node } from "../../core/index.ts";
import type { Folder } from "./folder.ts";
import { observe } from "./observe.ts";
import { LOCAL, PRIVATE } from "./writer.ts";

export const SOURCES = `${PRIVATE}/sources`;
export const NOTES = `${LOCAL}/read`;

/** A body as it was typed, where the file gives back something else. */
export interface Source {
  format: Format;
  body: string;
  html: string;
  /** How the file writes each link of `html` that it changes. With these, `html` gives the file's content. */
  links: [site: string, file: string][];
}

/**
 * The node that a file was read as, where the file alone would restore to another: reading never
 * rewrites a file, so after an outside edit its revision, dates or alias are behind.
 */
export interface Note {
  hash: string;
  declaredUuid?: string;
  node: Node;
}

export function sourcePath(uuid: string): string {
  return `${SOURCES}/${uuid}.json`;
}

export function notePath(file: string): string {
  return `${NOTES}/${hashOf(file)}.json`;
}

export function sidecarText(sidecar: Source | Note): string {
  return `${JSON.stringify({ version: 1, ...sidecar }, null, 2)}\n`;
}

/** A damaged sidecar counts as none: the file itself still holds the content. */
function readJson<Shape>(folder: Folder, path: string): Partial<Shape> | undefined {
  try {
    if (!folder.stat(path)?.isFile()) return undefined;
    // A source holds the body twice, so it may be larger than a page is allowed to be.
    return JSON.parse(String(observe(folder, path)?.bytes ?? folder.fs.readFileSync(folder.resolve(path))));
  } catch {
    return undefined;
  }
}

export function readSource(folder: Folder, uuid: string): Source | undefined {
  if (!folder.hadFolder(SOURCES)) return undefined;
  const { format, body, html, links } = readJson<Source>(folder, sourcePath(uuid)) ?? {};
  const arePairs =
    Array.isArray(links) && links.every((pair) => Array.isArray(pair) && typeof pair[1] === "string");
  const isWhole = format && FORMATS.includes(format) && typeof body === "string" && typeof html === "string";
  return isWhole && arePairs ? { format, body, html, links } : undefined;
}

export function isSourceDamaged(folder: Folder, uuid: string): boolean {
  return folder.hadFolder(SOURCES) && folder.has(sourcePath(uuid)) && !readSource(folder, uuid);
}

export function readNote(folder: Folder, file: string): Note | undefined {
  if (!folder.hadFolder(NOTES)) return undefined;
  const { hash, declaredUuid, node } = readJson<Note>(folder, notePath(file)) ?? {};
  return hash && typeof node?.uuid === "string" && typeof node.html === "string"
    ? { hash, declaredUuid, node }
    : undefined;
}
