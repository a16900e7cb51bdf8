import { EventEmitter, once } from "node:events";
import { setImmediate } from "node:timers/promises";
import type { EntitySubscriberInterface } from "typeorm";
import { locked } from "./outage.ts";

const PATIENCE_MS = 30_000;
const READS = /^\s*SELECT\b/i;
const BEGINS = /^\s*BEGIN\b/i;
const COMMITS = /^\s*(?:COMMIT|END)\b/i;
const ROLLS_BACK = /^\s*ROLLBACK\b(?!.*\bTO\b)/i;

/**
 * Makes the application's SQLite connection and ours take turns to write. TypeORM begins a transaction
 * without the write lock, and SQLite fails it at once if another connection writes before it does.
 */
export class Turns implements EntitySubscriberInterface {
  readonly #changes = new EventEmitter().setMaxListeners(0);
  readonly #isOurs: () => boolean;
  /** The application's statements under way, other than reads. */
  #running = 0;
  /** Followed from the statements, since TypeORM's own flag goes wrong when transactions overlap. */
  #open = false;
  #wanted = false;

  /** `isOurs` is true for code that our own transaction is waiting for, such as an entity's listener. */
  constructor(isOurs: () => boolean) {
    this.#isOurs = isOurs;
  }

  async beforeQuery({ query }: { query: string }): Promise<void> {
    if (READS.test(query)) return;
    while (this.#wanted && !this.#open && !this.#isOurs()) await once(this.#changes, "change");
    this.#running++;
  }

  afterQuery({ query, success }: { query: string; success: boolean }): void {
    if (READS.test(query)) return;
    this.#running = Math.max(this.#running - 1, 0);
    if (success && BEGINS.test(query)) this.#open = true;
    if ((success && COMMITS.test(query)) || ROLLS_BACK.test(query)) this.#open = false;
    this.#changes.emit("change");
  }

  /** Runs one of our transactions, of which there is one at a time. */
  readonly take = async <Result>(transaction: () => Promise<Result>): Promise<Result> => {
    this.#wanted = true;
    try {
      const signal = AbortSignal.timeout(PATIENCE_MS);
      while (this.#open || this.#running > 0) {
        await once(this.#changes, "change", { signal }).catch(() => Promise.reject(locked()));
      }
      return await transaction();
    } finally {
      this.#wanted = false;
      // Lets the application's waiting statements start before our next transaction.
      if (this.#changes.emit("change")) await setImmediate();
    }
  };
}
