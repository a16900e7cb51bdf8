import type {
  EntityMetadata,
  EntitySubscriberInterface,
  InsertEvent,
  QueryRunner,
  RemoveEvent,
  UpdateEvent,
} from "typeorm";
import type { Table } from "./table.ts";

/** Says which row may have changed. The row is then read from the database, so a wrong hint does no harm. */
export interface Hint {
  table: Table;
  /** Absent when TypeORM does not say which rows, as for `repository.update`. */
  key: string | undefined;
  /** False when the key may be wrong, as after an upsert. */
  sure: boolean;
  deleted: boolean;
}

interface Touch {
  queryRunner: QueryRunner;
  metadata: EntityMetadata;
}

/** Collects the rows that the application writes, and passes them on when its outermost transaction ends. */
export class ChangeSubscriber implements EntitySubscriberInterface {
  readonly #tables: Table[];
  readonly #look: (hints: Hint[]) => Promise<void>;
  readonly #waiting = new WeakMap<QueryRunner, Hint[]>();

  constructor(tables: Table[], look: (hints: Hint[]) => Promise<void>) {
    this.#tables = tables;
    this.#look = look;
  }

  afterInsert(event: InsertEvent<unknown>): Promise<void> | undefined {
    return this.#note(event, event.entity, { sure: event.entityId !== undefined });
  }

  afterUpdate(event: UpdateEvent<unknown>): Promise<void> | undefined {
    return this.#note(event, event.databaseEntity);
  }

  afterRecover(event: RemoveEvent<unknown>): Promise<void> | undefined {
    return this.#note(event, event.databaseEntity);
  }

  afterRemove(event: RemoveEvent<unknown>): Promise<void> | undefined {
    return this.#note(event, event.databaseEntity, { deleted: true });
  }

  afterSoftRemove(event: RemoveEvent<unknown>): Promise<void> | undefined {
    return this.afterRemove(event);
  }

  afterTransactionCommit({ queryRunner }: Pick<Touch, "queryRunner">): Promise<void> | undefined {
    return this.#passOn(queryRunner);
  }

  /** On SQLite's shared connection, a save that seemed to be inside the transaction may have come after it. */
  afterTransactionRollback({ queryRunner }: Pick<Touch, "queryRunner">): Promise<void> | undefined {
    return this.#passOn(queryRunner);
  }

  #note({ queryRunner, metadata }: Touch, row: unknown, { sure = true, deleted = false } = {}) {
    const table = this.#tables.find(({ name }) => name === metadata.tablePath);
    if (!table) return undefined;
    const hints = this.#waiting.get(queryRunner) ?? [];
    hints.push({ table, key: table.keyOf(row), sure, deleted });
    this.#waiting.set(queryRunner, hints);
    return this.#passOn(queryRunner);
  }

  /** TypeORM also announces the end of a savepoint as a commit or a rollback. */
  #passOn(runner: QueryRunner): Promise<void> | undefined {
    const hints = this.#waiting.get(runner);
    if (!hints || runner.isTransactionActive) return undefined;
    this.#waiting.delete(runner);
    return this.#look(hints);
  }
}
