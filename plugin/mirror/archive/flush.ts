import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { ConfinedFolder } from "./folder.ts";

/** Waits until many files, written without a flush each, are on disk. */
export async function flushFiles(folder: ConfinedFolder, paths: string[]): Promise<void> {
  if (paths.length === 0) return;
  if (process.platform === "linux") {
    try {
      // Node has no syncfs(2), which does in one call what would take one for each file.
      await promisify(execFile)("sync", ["-f", folder.root]);
      return;
    } catch {
      // No such program here: take the slow way.
    }
  }
  for (const path of paths) if (folder.stat(path)) folder.flush(folder.resolve(path));
}
