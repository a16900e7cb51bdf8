import type * as TypeOrm from "typeorm";
import type { TypeOrmSql } from "../../plugin/hosts/index.ts";
import type { Sql } from "../../plugin/index.ts";
import type { Entity } from "./entities/index.ts";

type Operator = "Any" | "LessThan" | "LessThanOrEqual" | "Like";
/** These would begin a transaction of their own. Use `insert`, `upsert`, `update` and `delete`. */
type Unsupported = "save" | "remove" | "manager" | "query";

/** The CMS's database: SQLite or PostgreSQL. The mirror sees only the `Sql` part of it. */
export class Database implements Sql {
  readonly dialect: Sql["dialect"];
  /** TypeORM's find operators, so that no other file loads TypeORM. `Any` takes a list of any length, also on SQLite. */
  readonly operators: Pick<typeof TypeOrm, Operator>;
  /** Called for each query or transaction that fails, wherever the error then goes. */
  onFailure: ((error: unknown) => void) | undefined;
  readonly #connection: TypeOrmSql;
  readonly #manager: TypeOrm.EntityManager;

  constructor(connection: TypeOrmSql, operators: Database["operators"]) {
    this.dialect = connection.dialect;
    this.operators = operators;
    this.#connection = connection;
    // Repositories send their statements through `query`, and so share its transaction and its handling of errors.
    const source = connection.manager.connection;
    const runner: TypeOrm.QueryRunner = Object.create(source.createQueryRunner());
    runner.query = async (text: string, parameters?: Parameters<Sql["query"]>[1]) => {
      // To `query`, `IN (?)` means a list, and TypeORM writes it for one value.
      const translated = text.replaceAll("IN (?)", "IN ((?))").replaceAll("= ANY(?)", "IN (?)");
      const rows = await this.query(translated, parameters);
      return { raw: rows, records: rows };
    };
    this.#manager = source.createEntityManager(runner);
  }

  /**
   * Each statement runs in the caller's transaction, or outside one on the reading connection. So a write needs
   * `transaction`. Its result does not say how many rows it affected.
   */
  repository<Row extends object>(entity: Entity<Row>): Omit<TypeOrm.Repository<Row>, Unsupported> {
    return this.#manager.getRepository(entity.name);
  }

  /** For the mirror and for sql/. Other code uses `repository`. */
  query<Row>(text: string, parameters?: Parameters<Sql["query"]>[1]): Promise<Row[]> {
    return this.#connection.query<Row>(text, parameters).catch(this.#reportFailure);
  }

  transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.#connection.transaction(work).catch(this.#reportFailure);
  }

  afterCommit(work: () => Promise<void> | void): void {
    this.#connection.afterCommit(work);
  }

  /** Throws unless the database answers. */
  ping(): Promise<void> {
    return this.#connection.ping().catch(this.#reportFailure);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  readonly #reportFailure = (error: unknown): never => {
    this.onFailure?.(error);
    throw error;
  };
}
