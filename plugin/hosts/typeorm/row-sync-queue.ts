import { AsyncResource } from "node:async_hooks";
import { type Node, problemFromError } from "../../core/index.ts";
import type { HostContext } from "./context.ts";
import type { EntityTable } from "./entity-table.ts";
import type { RowChangeHint } from "./subscriber.ts";
import { syncRows } from "./sync-rows.ts";

/** How long a save waits for its file. Without a limit, it could deadlock on a lock that its caller holds. */
const WAIT_MS = 2000;

/** Syncs the rows that the application writes, in rounds. Hints that arrive during one share the next. */
export class RowSyncQueue {
  readonly #context: HostContext;
  readonly #announce: (nodes: Node[]) => Promise<void>;
  #next: RowChangeHint[][] | undefined;
  #last: Promise<void> = Promise.resolve();

  constructor(context: HostContext, announce: (nodes: Node[]) => Promise<void>) {
    this.#context = context;
    this.#announce = announce;
  }

  /**
   * Never rejects, because the application's save is committed and must not seem to have failed. It is bound
   * to the constructor's async context, so that a listener's save inside one of our transactions syncs
   * outside it.
   */
  readonly enqueue = AsyncResource.bind((hints: RowChangeHint[]): Promise<void> => {
    if (!this.#next) {
      const round: RowChangeHint[][] = [];
      this.#next = round;
      this.#last = this.#last.then(() => {
        this.#next = undefined;
        return this.#syncRound(round.flat());
      });
    }
    this.#next.push(hints);
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, WAIT_MS);
      void this.#last.then(() => clearTimeout(timer)).then(resolve);
    });
  });

  async settled(): Promise<void> {
    for (let awaited: unknown; awaited !== this.#last; await awaited) awaited = this.#last;
  }

  async #syncRound(all: RowChangeHint[]): Promise<void> {
    for (const table of this.#context.tables) {
      const hints = all.filter((hint) => hint.table === table);
      if (hints.length === 0) continue;
      try {
        await this.#syncTable(table, hints);
      } catch (error) {
        const { message, ...problem } = problemFromError(table.name, error);
        const notice = `not mirrored: ${message} The next sync writes the files.`;
        this.#context.report({ ...problem, message: notice });
      }
    }
  }

  async #syncTable(table: EntityTable, hints: RowChangeHint[]): Promise<void> {
    const deleted = hints.some((hint) => hint.deleted);
    const keys = [...new Set(hints.flatMap(({ key }) => key ?? []))];
    const run = async (some?: string[]): Promise<number> => {
      let count = 0;
      for await (const nodes of syncRows(this.#context, table, { keys: some, deleted })) {
        await this.#announce(nodes);
        count += nodes.length;
      }
      return count;
    };
    const found = keys.length > 0 ? await run(keys) : 0;
    if (hints.some(({ key, isKeyCertain }) => key === undefined || (!isKeyCertain && found < keys.length)))
      await run();
  }
}
