import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { errorCode, errorMessage, hashOf, OffprintError } from "../../core/index.ts";
import { withLockFile } from "./lock.ts";
import type { BuildFolders } from "./options.ts";

export function buildCachePath({ out, cacheFolder }: BuildFolders): string {
  return join(cacheFolder, `${hashOf(resolve(out))}.jsonl`);
}

export function exposedNodesPath(folders: BuildFolders): string {
  return buildCachePath(folders).replace(/jsonl$/, "shown.json");
}

/** Runs `work` while no other process uses the output folder. A file system error gets a remedy added. */
export async function withBuildLock<Result>(
  folders: BuildFolders,
  work: () => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  try {
    return await withLockFile(`${buildCachePath(folders)}.lock`, work, signal);
  } catch (cause) {
    if (!(cause instanceof Error && "syscall" in cause)) throw cause;
    const message = `${folders.out}: stopped: ${errorMessage(cause)}. Check the disk and its permissions, and run it again.`;
    throw new OffprintError(errorCode(cause), message, { cause });
  }
}

/** Changes whenever the file is rewritten, replaced or removed. */
export function fileChangeStamp(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.mtimeMs}`;
}
