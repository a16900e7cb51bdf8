import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { codeOf, hashOf, messageOf, OffprintError } from "../../core/index.ts";
import { withLock } from "./lock.ts";
import type { BuildPlace } from "./options.ts";

export function cachePath({ out, cacheFolder }: BuildPlace): string {
  return join(cacheFolder, `${hashOf(resolve(out))}.jsonl`);
}

export function shownPath(place: BuildPlace): string {
  return cachePath(place).replace(/jsonl$/, "shown.json");
}

/** Runs `work` while no other process uses the output folder. A file system error gets a remedy added. */
export async function inFolder<Result>(
  place: BuildPlace,
  work: () => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  try {
    return await withLock(`${cachePath(place)}.lock`, work, signal);
  } catch (cause) {
    if (!(cause instanceof Error && "syscall" in cause)) throw cause;
    const message = `${place.out}: stopped: ${messageOf(cause)}. Check the disk and its permissions, and run it again.`;
    throw new OffprintError(codeOf(cause), message, { cause });
  }
}

/** Changes whenever the file is rewritten, replaced or removed. */
export function fileStamp(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.mtimeMs}`;
}
