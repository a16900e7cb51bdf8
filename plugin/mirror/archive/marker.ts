import type { ConfinedFolder } from "./folder.ts";
import { type ArchiveWriter, OFFPRINT_FOLDER } from "./writer.ts";

/** This file tells an archive from the empty folder that an unmounted disk leaves behind. */
const MARKER = `${OFFPRINT_FOLDER}/archive.json`;

export function hasArchiveMarker(folder: ConfinedFolder): boolean {
  return folder.has(MARKER);
}

export function writeArchiveMarker(writer: ArchiveWriter): void {
  writer.put(`${OFFPRINT_FOLDER}/.gitignore`, "/local/\n");
  writer.put(MARKER, `${JSON.stringify({ offprint: "archive", version: 1 })}\n`);
}
