import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { ConfinedFolder } from "./folder.ts";

/** Waits until the files of a bulk job, which were not flushed one by one, are on disk. */
export async function flushFiles(folder: ConfinedFolder, paths: string[]): Promise<void> {
  if (paths.length === 0) return;
  if (process.platform === "linux") {
    try {
      // Node has no syncfs(2), which does in one call what would take one for each file.
      await promisify(execFile)("sync", ["-f", folder.root]);
      return;
    } catch {
      // There is no `sync` program: flush each file.
    }
  }
  for (const path of paths) if (folder.stat(path)) folder.flush(folder.resolve(path));
}
