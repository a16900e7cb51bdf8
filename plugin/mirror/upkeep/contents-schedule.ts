import type { MirrorContext } from "../options.ts";
import { keepUpArchive } from "./upkeep.ts";

/** How long no page must change before the contents follow. */
const QUIET_MS = 500;
/**
 * Rewriting the contents takes time in proportion to the number of pages. So it waits until there is one change for
 * this many of them, which keeps the cost of a change the same at any size. The next full run takes in the rest.
 */
const PAGES_PER_CHANGE = 2000;

/** Updates the table of contents after saves, without making any save wait for it. */
export class ContentsSchedule {
  readonly #context: () => MirrorContext;
  #changes = 0;
  #timer: NodeJS.Timeout | undefined;
  #working: Promise<unknown> = Promise.resolve();

  constructor(context: () => MirrorContext) {
    this.#context = context;
  }

  /** Counts pages that are listed differently now. Without `soon`, they wait for `flush`. */
  add(changes: number, { soon }: { soon: boolean }): void {
    if (changes === 0) return;
    this.#changes += changes;
    clearTimeout(this.#timer);
    if (soon) this.#timer = setTimeout(() => void this.flush(), QUIET_MS).unref();
  }

  /** Updates the contents if enough has changed. It never fails: the next full run tries again. */
  async flush(): Promise<void> {
    clearTimeout(this.#timer);
    const isDue = async (): Promise<boolean> =>
      this.#changes > 0 &&
      !(await this.#context().ledger.columns.hasMoreThan(this.#changes * PAGES_PER_CHANGE));
    await this.#enqueue(isDue).catch(() => undefined);
  }

  update(): Promise<void> {
    return this.#enqueue(async () => true);
  }

  #enqueue(isDue: () => Promise<boolean>): Promise<void> {
    const done = this.#working.then(async () => {
      if (!(await isDue())) return;
      this.#changes = 0;
      await keepUpArchive(this.#context());
    });
    this.#working = done.catch(() => undefined);
    return done;
  }
}
