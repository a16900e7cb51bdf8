import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { FILE_CLOCK_TICK_MS, fileSignature } from "./file-state.ts";
import { FileWriteWorker } from "./file-write-worker.ts";
import type { ConfinedFolder } from "./folder.ts";
import { scratchPath, type WriteResult } from "./writer.ts";

/** Writes a bulk job's new files in a thread. Each appears whole, and none replaces another. */
export class BulkWriter {
  #worker: FileWriteWorker | undefined;

  /** If the write fails, `done` gets nothing. `ArchiveWriter` can then try, and report the cause. */
  create(folder: ConfinedFolder, path: string, content: Buffer, done: (written?: WriteResult) => void): void {
    const scratch = folder.resolve(scratchPath(), { create: true });
    const atomic = { scratchPath: scratch, backdateMs: FILE_CLOCK_TICK_MS };
    this.#worker ??= new FileWriteWorker();
    this.#worker.create({ path: folder.resolve(path, { create: true }), content, atomic }, (file) =>
      done(file instanceof Error ? undefined : { signature: file.isUntouched ? fileSignature(file) : null }),
    );
  }

  /** Waits for all queued files. Call it before the transaction that records them commits. */
  async finish(): Promise<void> {
    await this.#worker?.flush();
  }

  async close(): Promise<void> {
    await this.#worker?.close();
  }
}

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
