import type { EntityMetadata, SelectQueryBuilder } from "typeorm";
import { hashOf, type Node, type NodeInput } from "../../core/index.ts";
import { blankNode } from "../nodes/apply-input.ts";
import type { TypeOrmSql } from "./connection.ts";
import { type ColumnMetadata, type EntityRow, type MappedColumn, mappedColumnsOf } from "./mapped-columns.ts";
import type { EntityMapping } from "./mapping.ts";

/** A hash of each mapped column's value, by node property. It shows which columns have changed. */
export type ColumnHashes = Record<string, string>;
/** Every column of a deleted row, as a literal of the database's own SQL. */
export type DeletedRowCopy = Record<string, string>;

const PAGE = 250;

const pathOf = (column: ColumnMetadata): string => `item.${column.propertyPath}`;

/** The rows of one mapped entity, on Offprint's own connection. A key is the primary key, as text. */
export class EntityTable {
  readonly name: string;
  readonly type: string;
  readonly columns: MappedColumn[];
  readonly #db: TypeOrmSql;
  readonly #mapping: EntityMapping;
  readonly #metadata: EntityMetadata;
  readonly #primary: ColumnMetadata;
  readonly #keyPath: string;

  constructor(db: TypeOrmSql, mapping: EntityMapping) {
    this.#db = db;
    this.#mapping = mapping;
    this.#metadata = this.#repository.metadata;
    // `checkMappings` has made sure that there is exactly one.
    this.#primary = this.#metadata.primaryColumns[0] as ColumnMetadata;
    this.#keyPath = pathOf(this.#primary);
    this.name = this.#metadata.tablePath;
    this.type = mapping.type ?? "page";
    this.columns = mappedColumnsOf(mapping, this.#metadata);
  }

  /** Not cached, because the manager differs inside a transaction. */
  get #repository() {
    return this.#db.manager.getRepository(this.#mapping.entity);
  }

  /** The starting point for a new node of this table. */
  blankNode(input: NodeInput): Node {
    return { ...blankNode(input, { author: "admin", language: "en" }), type: this.type };
  }

  keyOf(row: unknown): string | undefined {
    const value: unknown = row && this.#primary.getEntityValue(row);
    return ["string", "number", "bigint"].includes(typeof value) ? String(value) : undefined;
  }

  hashColumns(row: EntityRow): ColumnHashes {
    const text = (value: unknown): string =>
      JSON.stringify(value ?? null, (_, inner) => (typeof inner === "bigint" ? String(inner) : inner));
    return Object.fromEntries(
      this.columns.map(({ name, column }) => [name, hashOf(text(column.getEntityValue(row)))]),
    );
  }

  /** The rows that exist among these, soft-deleted ones left out. Only the mapped columns are read. */
  async byKeys(keys: string[]): Promise<Map<string, EntityRow>> {
    if (keys.length === 0) return new Map();
    return this.#keyed(await this.#select().where(`${this.#keyPath} IN (:...keys)`, { keys }).getMany());
  }

  async *pages(): AsyncGenerator<Map<string, EntityRow>> {
    for (let after: string | undefined, more = true; more; ) {
      const query = this.#select().orderBy(this.#keyPath).limit(PAGE);
      if (after !== undefined) query.where(`${this.#keyPath} > :after`, { after });
      const rows = await query.getMany();
      yield this.#keyed(rows);
      after = this.keyOf(rows.at(-1));
      more = rows.length === PAGE;
    }
  }

  /** Reads a whole row, even a soft-deleted one, and locks it until the transaction ends. */
  async lock(key: string): Promise<EntityRow | null> {
    const hidden = this.columns.filter(({ column }) => !column.isSelect);
    const query = this.#repository
      .createQueryBuilder("item")
      .addSelect(hidden.map(({ column }) => pathOf(column)))
      .withDeleted()
      .where(`${this.#keyPath} = :key`, { key });
    if (this.#db.dialect === "sqlite") return query.getOne();
    // Below PostgreSQL's deadlock timeout, so that a deadlock fails Offprint and not the application.
    await this.#db.query("SET LOCAL lock_timeout = 500");
    return query.setLock("pessimistic_write").getOne();
  }

  /** Saves these columns through the repository, so that listeners and subscribers run. Returns the key. */
  async write(existing: EntityRow | null, node: Node, columns: MappedColumn[]): Promise<string> {
    const repository = this.#repository;
    const row = existing ?? repository.create(this.#mapping.defaults ?? {});
    for (const { column, toColumn } of columns) {
      if (existing && column.isPrimary)
        throw new Error(`${column.propertyPath} is its primary key, which cannot change`);
      const value = toColumn(node);
      // A new row gets the column's default.
      if (existing || value !== null || column.default === undefined) column.setEntityValue(row, value);
    }
    const key = this.keyOf(row);
    if (!existing && key !== undefined && (await this.lock(key)))
      throw new Error(`there is already a row ${key}`);
    if (this.#metadata.deleteDateColumn?.getEntityValue(row)) await repository.recover(row);
    return this.keyOf(await repository.save(row)) ?? "";
  }

  /** Soft-deletes a row if the entity allows that. Otherwise deletes it, and gives a copy for `putBack`. */
  async remove(key: string, row: EntityRow): Promise<DeletedRowCopy | undefined> {
    if (this.#metadata.deleteDateColumn) return void (await this.#repository.softRemove(row));
    await this.#checkUnreferenced(key);
    const quote = this.#db.dialect === "postgres" ? "quote_nullable" : "quote";
    const literals = this.#metadata.columns
      .filter((column) => !column.asExpression && !column.isVirtualProperty)
      .map(({ databaseName }) => `${quote}(${this.#escape(databaseName)}) AS ${this.#escape(databaseName)}`);
    const select = `SELECT ${literals.join(", ")} FROM ${this.#whereKey}`;
    const [copy] = await this.#db.query<DeletedRowCopy>(select, [key]);
    await this.#repository.remove(row);
    return copy;
  }

  async putBack(copy: DeletedRowCopy): Promise<void> {
    const columns = this.#metadata.columns
      .map(({ databaseName }) => databaseName)
      .filter((name) => Object.hasOwn(copy, name));
    const overriding = this.#db.dialect === "postgres" ? "OVERRIDING SYSTEM VALUE" : "";
    // Not through `query`, which would take a question mark in a literal for a parameter.
    await this.#db.manager.query(
      `INSERT INTO ${this.#escapePath(this.name)} (${columns.map((name) => this.#escape(name)).join(", ")})
       ${overriding} VALUES (${columns.map((name) => copy[name]).join(", ")})`,
    );
  }

  /** A cascading delete would remove other rows, of which no copy is kept. */
  async #checkUnreferenced(key: string): Promise<void> {
    for (const other of this.#db.manager.connection.entityMetadatas) {
      for (const { referencedTablePath, columnNames, referencedColumnNames } of other.foreignKeys) {
        if (referencedTablePath !== this.name) continue;
        const list = (names: string[]): string => names.map((name) => this.#escape(name)).join(", ");
        const found = await this.#db.query(
          `SELECT 1 FROM ${this.#escapePath(other.tablePath)} WHERE (${list(columnNames)})
           IN (SELECT ${list(referencedColumnNames)} FROM ${this.#whereKey}) LIMIT 1`,
          [key],
        );
        if (found.length > 0) throw new Error(`rows of ${other.tablePath} refer to it`);
      }
    }
  }

  get #whereKey(): string {
    return `${this.#escapePath(this.name)} WHERE ${this.#escape(this.#primary.databaseName)} = ?`;
  }

  #escape(name: string): string {
    return this.#db.manager.connection.driver.escape(name);
  }

  #escapePath(path: string): string {
    return path.replace(/[^.]+/g, (name) => this.#escape(name));
  }

  #select(): SelectQueryBuilder<EntityRow> {
    const paths = new Set([this.#keyPath, ...this.columns.map(({ column }) => pathOf(column))]);
    return this.#repository.createQueryBuilder("item").select([...paths]);
  }

  #keyed(rows: EntityRow[]): Map<string, EntityRow> {
    return new Map(rows.map((row) => [this.keyOf(row) ?? "", row]));
  }
}
