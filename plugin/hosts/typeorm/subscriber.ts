import type { EntitySubscriberInterface, InsertEvent, QueryRunner, RemoveEvent, UpdateEvent } from "typeorm";
import type { EntityTable } from "./entity-table.ts";

/** Says which row may have changed. The row is then read from the database, so a wrong hint does no harm. */
export interface RowChangeHint {
  table: EntityTable;
  /** Absent when TypeORM does not say which rows, as for `repository.update`. */
  key: string | undefined;
  /** False when the key may be wrong, as after an upsert. */
  isKeyCertain: boolean;
  deleted: boolean;
}

type WriteEvent = Pick<InsertEvent<unknown>, "queryRunner" | "metadata">;

/** Collects the rows that the application writes, and passes them on when its outermost transaction ends. */
export class ChangeSubscriber implements EntitySubscriberInterface {
  readonly #tables: EntityTable[];
  readonly #enqueue: (hints: RowChangeHint[]) => Promise<void>;
  readonly #waiting = new WeakMap<QueryRunner, RowChangeHint[]>();

  constructor(tables: EntityTable[], enqueue: (hints: RowChangeHint[]) => Promise<void>) {
    this.#tables = tables;
    this.#enqueue = enqueue;
  }

  afterInsert(event: InsertEvent<unknown>) {
    return this.#addHint(event, event.entity, { isKeyCertain: event.entityId !== undefined });
  }

  afterUpdate(event: UpdateEvent<unknown>) {
    return this.#addHint(event, event.databaseEntity);
  }

  afterRecover(event: RemoveEvent<unknown>) {
    return this.#addHint(event, event.databaseEntity);
  }

  afterRemove(event: RemoveEvent<unknown>) {
    return this.#addHint(event, event.databaseEntity, { deleted: true });
  }

  afterSoftRemove(event: RemoveEvent<unknown>) {
    return this.afterRemove(event);
  }

  afterTransactionCommit({ queryRunner }: { queryRunner: QueryRunner }) {
    return this.#flush(queryRunner);
  }

  /** On SQLite's shared connection, a save that seemed to be inside the transaction may have come after it. */
  afterTransactionRollback({ queryRunner }: { queryRunner: QueryRunner }) {
    return this.#flush(queryRunner);
  }

  #addHint({ queryRunner, metadata }: WriteEvent, row: unknown, flags?: Partial<RowChangeHint>) {
    const table = this.#tables.find(({ name }) => name === metadata.tablePath);
    if (!table) return undefined;
    const hints = this.#waiting.get(queryRunner) ?? [];
    hints.push({ table, key: table.keyOf(row), isKeyCertain: true, deleted: false, ...flags });
    this.#waiting.set(queryRunner, hints);
    return this.#flush(queryRunner);
  }

  /** TypeORM also announces the end of a savepoint as a commit or a rollback. */
  #flush(runner: QueryRunner): Promise<void> | undefined {
    const hints = this.#waiting.get(runner);
    if (!hints || runner.isTransactionActive) return undefined;
    this.#waiting.delete(runner);
    return this.#enqueue(hints);
  }
}
