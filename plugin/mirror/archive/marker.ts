import type { Folder } from "./folder.ts";
import { PRIVATE, type Writer } from "./writer.ts";

/** Tells an archive from the empty folder that an unmounted disk leaves behind. */
export const MARKER = `${PRIVATE}/archive.json`;

export function hasMarker(folder: Folder): boolean {
  return folder.has(MARKER);
}

export function writeMarker(writer: Writer): void {
  writer.put(`${PRIVATE}/.gitignore`, "/local/\n");
  writer.put(MARKER, `${JSON.stringify({ offprint: "archive", version: 1 })}\n`);
}
