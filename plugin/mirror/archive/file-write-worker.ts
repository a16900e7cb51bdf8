import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import type { CreatedFileStats, FileToCreate } from "./create-file.ts";
import type { FileWriteResult } from "./file-write-thread.ts";

type Callback = (result: CreatedFileStats | Error) => void;

const FILES_PER_BATCH = 50;
const MAX_PENDING_BATCHES = 8;

/** Creates files in another thread, since creating a file takes about as long as rendering its page. */
export class FileWriteWorker {
  // "imports" in package.json leads to the compiled file, also when this module runs as TypeScript in a test.
  readonly #thread = new Worker(createRequire(import.meta.url).resolve("#file-write-thread"), {
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
  });
  /** The callbacks of each batch that the thread has not answered yet, oldest first. */
  readonly #pending: Callback[][] = [];
  #files: FileToCreate[] = [];
  #callbacks: Callback[] = [];
  #failure: Error | undefined;
  #wake = (): void => {};

  constructor() {
    this.#thread.on("message", (results: FileWriteResult[]) => {
      const callbacks = this.#pending.shift();
      for (const [index, result] of results.entries())
        callbacks?.[index]?.("message" in result ? Object.assign(new Error(result.message), result) : result);
      this.#wake();
    });
    this.#thread.on("error", (error) => {
      this.#failure = error;
      this.#wake();
    });
  }

  create(file: FileToCreate, done: Callback): void {
    this.#callbacks.push(done);
    if (this.#files.push(file) === FILES_PER_BATCH) this.#sendBatch();
  }

  /** Back-pressure: waits until the thread is at most this many batches behind. */
  async catchUp(maxPending = MAX_PENDING_BATCHES): Promise<void> {
    while (this.#pending.length > maxPending && !this.#failure)
      await new Promise<void>((wake) => {
        this.#wake = wake;
      });
    if (this.#failure) throw this.#failure;
  }

  /** Resolves once every file has been written or has failed. */
  flush(): Promise<void> {
    if (this.#files.length > 0) this.#sendBatch();
    return this.catchUp(0);
  }

  close(): Promise<void> {
    return this.flush().finally(() => this.#thread.terminate());
  }

  #sendBatch(): void {
    this.#thread.postMessage(this.#files);
    this.#pending.push(this.#callbacks);
    [this.#files, this.#callbacks] = [[], []];
  }
}
