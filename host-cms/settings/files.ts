import { renameSync, writeFileSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";

/** Whether `path` is `folder` or lies below it. */
export function isPathInside(path: string, folder: string): boolean {
  const fromFolder = relative(folder, path);
  return fromFolder !== ".." && !fromFolder.startsWith(`..${sep}`) && !isAbsolute(fromFolder);
}

/** Writes a temporary file and renames it, so that no reader sees half of the text. */
export function writeFileAtomically(path: string, text: string, { flush = false } = {}): void {
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, text, { flush });
  renameSync(temporary, path);
}
