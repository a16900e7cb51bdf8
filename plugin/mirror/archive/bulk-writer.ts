import type { Stats } from "node:fs";
import { FileWriteWorker } from "./file-write-worker.ts";
import type { Folder } from "./folder.ts";
import { CLOCK_TICK_MS, signatureOf } from "./observe.ts";
import { scratchPath } from "./writer.ts";

type Job = [scratch: string, target: string, bytes: Uint8Array, backdateMs: number];
type Placed = Pick<Stats, "size" | "mtimeMs" | "ctimeMs"> & { isOurs: boolean };

/** What `Writer.write` does for a new file, as a function that can run in a thread. */
function place(fs: typeof import("node:fs"), [scratch, target, bytes, backdateMs]: Job): Placed {
  const descriptor = fs.openSync(scratch, "wx");
  const dated = Date.now() - backdateMs;
  try {
    fs.writeFileSync(descriptor, bytes);
    fs.futimesSync(descriptor, dated / 1000, dated / 1000);
    fs.linkSync(scratch, target);
  } finally {
    fs.closeSync(descriptor);
    fs.unlinkSync(scratch);
  }
  const { size, mtimeMs, ctimeMs } = fs.lstatSync(target);
  return { size, mtimeMs, ctimeMs, isOurs: Math.abs(mtimeMs - dated) < 1 };
}

/** Writes a bulk job's new files in a thread. Each appears whole, and none replaces another. */
export class BulkWriter {
  #scribe: FileWriteWorker<Job, Placed> | undefined;

  /** `done` gets the file's signature, or nothing if it failed: `Writer` can then try, and say why. */
  create(folder: Folder, path: string, bytes: Uint8Array, done: (signature?: string) => void): void {
    const [scratch, target] = [
      folder.resolve(scratchPath(), { create: true }),
      folder.resolve(path, { create: true }),
    ];
    this.#scribe ??= new FileWriteWorker(place);
    this.#scribe.create([scratch, target, bytes, CLOCK_TICK_MS], (placed) =>
      done(placed instanceof Error ? undefined : placed.isOurs ? signatureOf(placed) : ""),
    );
  }

  /** Call before the transaction ends. */
  async finish(): Promise<void> {
    await this.#scribe?.finish();
  }

  async close(): Promise<void> {
    await this.#scribe?.close();
  }
}
