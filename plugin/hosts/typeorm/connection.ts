import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import type { DataSource, EntityManager, QueryRunner } from "typeorm";
import type { Sql, SqlValue } from "../../core/index.ts";
import { databaseLockedError, isSqliteBusy, rethrowOutage } from "./outage.ts";

type SqlParameters = (SqlValue | readonly SqlValue[])[];

interface Transaction {
  runner: QueryRunner;
  /** False once it has ended: timers started inside it still carry its context. */
  open: boolean;
  /** How many savepoints are open. */
  depth: number;
  /** What `afterCommit` was given. */
  committed: (() => Promise<void> | void)[];
}

const LOCK_WAIT_MS = 120_000;
/** The key of the advisory lock that transactions take. Other programs are unlikely to choose it: "offp" in ASCII. */
export const POSTGRES_LOCK_KEY = 0x6f666670;
/** Lets PostgreSQL free the locks of a machine that has vanished within half a minute, and not two hours. */
export const POSTGRES_KEEPALIVE = [
  "tcp_keepalives_idle = 10",
  "tcp_keepalives_interval = 5",
  "tcp_keepalives_count = 3",
];
const BEGIN_POSTGRES = [
  // At a stricter level, the snapshot would date from before the wait for the lock.
  "BEGIN ISOLATION LEVEL READ COMMITTED",
  ...[`lock_timeout = ${LOCK_WAIT_MS}`, ...POSTGRES_KEEPALIVE].map((setting) => `SET LOCAL ${setting}`),
  `SELECT pg_advisory_xact_lock(${POSTGRES_LOCK_KEY})`,
].join("; ");

export interface ConnectionDataSources {
  writer: DataSource;
  /** For queries outside a transaction. On SQLite a data source is one connection, so this must be another. */
  reader: DataSource;
  /** Throws if the SQLite file has been deleted or replaced since it was opened. */
  check?: () => void;
  /** Wraps each transaction, and may delay it. See `WriteQueue`. */
  inTurn?: <Result>(transaction: () => Promise<Result>) => Promise<Result>;
}

/** PostgreSQL refuses a whole statement over one NUL, even in a search. */
function withoutNul(value: SqlParameters[number]): unknown {
  if (Array.isArray(value)) return value.map(withoutNul);
  return typeof value === "string" ? value.replaceAll("\0", "\uFFFD") : value;
}

/**
 * The `Sql` contract on TypeORM, for SQLite and PostgreSQL. Transactions are queued, and each holds the database's
 * write lock. Any host on TypeORM can build on it: `connectTypeOrm` makes one.
 */
export class TypeOrmSql implements Sql {
  readonly dialect: Sql["dialect"];
  readonly #sources: ConnectionDataSources;
  readonly #context = new AsyncLocalStorage<Transaction>();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(sources: ConnectionDataSources) {
    this.#sources = sources;
    this.dialect = sources.writer.options.type === "postgres" ? "postgres" : "sqlite";
  }

  /** TypeORM's entity manager, inside the current transaction if there is one. */
  get manager(): EntityManager {
    return this.#current()?.runner.manager ?? this.#sources.reader.manager;
  }

  /** Whether the caller is inside `transaction`. */
  get inTransaction(): boolean {
    return this.#current() !== undefined;
  }

  query<Row>(text: string, parameters: SqlParameters = []): Promise<Row[]> {
    if (this.dialect === "postgres") {
      let count = 0;
      const numbered = text.replace(/IN \(\?\)|\?/g, (mark) =>
        mark === "?" ? `$${++count}` : `= ANY($${++count})`,
      );
      return this.manager.query(numbered, parameters.map(withoutNul)).catch(rethrowOutage);
    }
    return this.manager
      .query(
        text.replaceAll("IN (?)", "IN (SELECT value FROM json_each(?))"),
        parameters.map((value) => (Array.isArray(value) ? JSON.stringify(value) : value)),
      )
      .catch(rethrowOutage);
  }

  async transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    const current = this.#current();
    if (current) return this.#savepoint(current, work);
    const committed: Transaction["committed"] = [];
    const { inTurn = (run) => run() } = this.#sources;
    const queued = this.#queue.then(() => inTurn(() => this.#runTransaction(work, committed)));
    this.#queue = queued.catch(() => undefined);
    const result = await queued;
    for (const next of committed) await next();
    return result;
  }

  afterCommit(work: () => Promise<void> | void): void {
    const current = this.#current();
    if (!current) throw new Error("afterCommit needs an open transaction.");
    current.committed.push(work);
  }

  /** Throws unless the database answers. */
  async ping(): Promise<void> {
    this.#sources.check?.();
    await this.query("SELECT 1");
  }

  async close(): Promise<void> {
    await this.#queue;
    for (const source of [this.#sources.reader, this.#sources.writer]) {
      if (source.isInitialized) await source.destroy();
    }
  }

  #current(): Transaction | undefined {
    const transaction = this.#context.getStore();
    return transaction?.open ? transaction : undefined;
  }

  async #runTransaction<Result>(
    work: () => Promise<Result>,
    committed: Transaction["committed"],
  ): Promise<Result> {
    this.#sources.check?.();
    const runner = this.#sources.writer.createQueryRunner();
    const transaction: Transaction = { runner, open: true, depth: 0, committed };
    try {
      await this.#begin(runner);
      // Otherwise TypeORM's `save` would begin and commit a transaction of its own, and end this one.
      Object.assign(runner, { isTransactionActive: true, transactionDepth: 1 });
      const result = await this.#context.run(transaction, work);
      // After an error that `work` has swallowed, PostgreSQL answers a bare COMMIT by rolling back in silence.
      await runner.query(this.dialect === "postgres" ? "SELECT 1; COMMIT" : "COMMIT");
      return result;
    } catch (error) {
      // The database may have rolled back already, and the first error is the one that says why.
      await runner.query("ROLLBACK").catch(() => undefined);
      return rethrowOutage(error);
    } finally {
      transaction.open = false;
      Object.assign(runner, { isTransactionActive: false, transactionDepth: 0 });
      // Tracking context slows every promise in the process, so it is on only while it is needed.
      this.#context.disable();
      await runner.release();
    }
  }

  async #begin(runner: QueryRunner): Promise<void> {
    if (this.dialect === "postgres") return runner.query(BEGIN_POSTGRES);
    // SQLite's own busy handler backs off to 100 ms, and would miss the gaps that a bulk job leaves.
    for (const deadline = Date.now() + LOCK_WAIT_MS; ; await sleep(1)) {
      try {
        await runner.query("BEGIN IMMEDIATE");
        return;
      } catch (error) {
        if (!isSqliteBusy(error)) throw error;
        if (Date.now() >= deadline) throw databaseLockedError();
      }
    }
  }

  async #savepoint<Result>(transaction: Transaction, work: () => Promise<Result>): Promise<Result> {
    const name = `offprint_${++transaction.depth}`;
    const before = transaction.committed.length;
    await transaction.runner.query(`SAVEPOINT ${name}`);
    try {
      const result = await work();
      await transaction.runner.query(`RELEASE SAVEPOINT ${name}`);
      return result;
    } catch (error) {
      transaction.committed.length = before;
      await transaction.runner.query(`ROLLBACK TO SAVEPOINT ${name}`).catch(() => undefined);
      throw error;
    } finally {
      transaction.depth--;
    }
  }
}
