import { Worker } from "node:worker_threads";

type Fault = { code: string; syscall: string; message: string };
type Done<Result> = (result: Result | Error) => void;

/** It runs as text in the thread, so it may use nothing around it. Its result must have no `code`. */
type Work<Job, Result> = (fs: typeof import("node:fs"), job: Job) => Result;

/** Files in one message. */
const BATCH = 50;
/** Batches under way before the sender has to wait. */
const AHEAD = 8;

const threadFor = (work: string): string => `
const { parentPort } = require("node:worker_threads");
const fs = require("node:fs");
const create = ${work};
parentPort.on("message", (jobs) => parentPort.postMessage(jobs.map((job) => {
  try {
    return create(fs, job);
  } catch ({ code, syscall, message }) {
    return { code, syscall, message };
  }
})));`;

/** Creates files in a thread of its own. The system takes about as long over a new file as a page takes to make. */
export class FileWriteWorker<Job, Result extends object> {
  readonly #thread: Worker;
  readonly #sent: Done<Result>[][] = [];
  #jobs: Job[] = [];
  #waiting: Done<Result>[] = [];
  #failure: Error | undefined;
  #wake = (): void => {};

  constructor(work: Work<Job, Result>) {
    this.#thread = new Worker(threadFor(String(work)), {
      eval: true,
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 4 },
    });
    this.#thread.on("message", (results: (Result | Fault)[]) => {
      const waiting = this.#sent.shift();
      for (const [index, result] of results.entries())
        waiting?.[index]?.("code" in result ? Object.assign(new Error(result.message), result) : result);
      this.#wake();
    });
    this.#thread.on("error", (error) => {
      this.#failure = error;
      this.#wake();
    });
  }

  create(job: Job, done: Done<Result>): void {
    this.#waiting.push(done);
    if (this.#jobs.push(job) === BATCH) this.#send();
  }

  /** Waits while too much is under way. */
  async catchUp(ahead = AHEAD): Promise<void> {
    while (this.#sent.length > ahead && !this.#failure)
      await new Promise<void>((wake) => {
        this.#wake = wake;
      });
    if (this.#failure) throw this.#failure;
  }

  /** Resolves once every file has been written or has failed. */
  finish(): Promise<void> {
    if (this.#jobs.length > 0) this.#send();
    return this.catchUp(0);
  }

  close(): Promise<void> {
    return this.finish().finally(() => this.#thread.terminate());
  }

  #send(): void {
    this.#thread.postMessage(this.#jobs);
    this.#sent.push(this.#waiting);
    [this.#jobs, this.#waiting] = [[], []];
  }
}
