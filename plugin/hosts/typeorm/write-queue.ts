import { EventEmitter, once } from "node:events";
import { setImmediate } from "node:timers/promises";
import type { EntitySubscriberInterface } from "typeorm";
import { databaseLockedError } from "./outage.ts";

const WAIT_MS = 30_000;
const READS = /^\s*SELECT\b/i;
const BEGINS = /^\s*BEGIN\b/i;
const COMMITS = /^\s*(?:COMMIT|END)\b/i;
const ROLLS_BACK = /^\s*ROLLBACK\b(?!.*\bTO\b)/i;

/**
 * Makes the application's SQLite connection and ours take turns to write. TypeORM begins a transaction
 * without the write lock, and SQLite fails it at once if another connection writes before it does.
 */
export class WriteQueue implements EntitySubscriberInterface {
  readonly #changes = new EventEmitter().setMaxListeners(0);
  readonly #isOurs: () => boolean;
  /** The application's statements under way, other than reads. */
  #appWrites = 0;
  /** Tracked from the statements, since TypeORM's own flag goes wrong when transactions overlap. */
  #appInTransaction = false;
  #oursIsPending = false;

  /** `isOurs` is true for code that our own transaction is waiting for, such as an entity's listener. */
  constructor(isOurs: () => boolean) {
    this.#isOurs = isOurs;
  }

  async beforeQuery({ query }: { query: string }): Promise<void> {
    if (READS.test(query)) return;
    while (this.#oursIsPending && !this.#appInTransaction && !this.#isOurs())
      await once(this.#changes, "change");
    this.#appWrites++;
  }

  afterQuery({ query, success }: { query: string; success: boolean }): void {
    if (READS.test(query)) return;
    this.#appWrites = Math.max(this.#appWrites - 1, 0);
    if (success && BEGINS.test(query)) this.#appInTransaction = true;
    if ((success && COMMITS.test(query)) || ROLLS_BACK.test(query)) this.#appInTransaction = false;
    this.#changes.emit("change");
  }

  /** Runs one of our transactions once the application's writes have ended. Ours never overlap. */
  readonly take = async <Result>(transaction: () => Promise<Result>): Promise<Result> => {
    this.#oursIsPending = true;
    try {
      const signal = AbortSignal.timeout(WAIT_MS);
      while (this.#appInTransaction || this.#appWrites > 0) {
        await once(this.#changes, "change", { signal }).catch(() => Promise.reject(databaseLockedError()));
      }
      return await transaction();
    } finally {
      this.#oursIsPending = false;
      // Lets the application's waiting statements start before our next transaction.
      if (this.#changes.emit("change")) await setImmediate();
    }
  };
}
