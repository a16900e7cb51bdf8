import { CLOCK_TICK_MS, fileSignature } from "./file-state.ts";
import { FileWriteWorker } from "./file-write-worker.ts";
import type { ConfinedFolder } from "./folder.ts";
import { scratchPath } from "./writer.ts";

/** Writes a bulk job's new files in a thread. Each appears whole, and none replaces another. */
export class BulkWriter {
  #worker: FileWriteWorker | undefined;

  /**
   * `done` gets the file's signature, or "" if the file may have been edited already. If the write failed it
   * gets undefined, and `ArchiveWriter` can then try and report the cause.
   */
  create(folder: ConfinedFolder, path: string, bytes: Uint8Array, done: (signature?: string) => void): void {
    const atomic = {
      scratchPath: folder.resolve(scratchPath(), { create: true }),
      backdateMs: CLOCK_TICK_MS,
    };
    this.#worker ??= new FileWriteWorker();
    this.#worker.create({ path: folder.resolve(path, { create: true }), content: bytes, atomic }, (file) =>
      done(file instanceof Error ? undefined : file.isUntouched ? fileSignature(file) : ""),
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
