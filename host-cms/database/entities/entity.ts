import type { EntitySchemaColumnOptions, EntitySchemaOptions } from "typeorm";

/**
 * The description of one table, from which `openDatabase` makes a TypeORM `EntitySchema`. As plain data it can be
 * imported without loading TypeORM. Properties are named as the columns are, so raw SQL gives the same `Row`.
 */
export type Entity<Row> = EntitySchemaOptions<Row> & {
  tableName: string;
  columns: Record<keyof Row, EntitySchemaColumnOptions>;
};

export const TEXT = { type: "text" } as const;
export const TEXT_OR_NULL = { type: "text", nullable: true } as const;
export const INTEGER = { type: "integer" } as const;
/** A `_KEY` column is the primary key, or part of it. */
export const TEXT_KEY = { type: "text", primary: true } as const;
export const INTEGER_KEY = { type: "integer", primary: true } as const;
export const NODE_ID_KEY = {
  type: "integer",
  primary: true,
  foreignKey: { target: "Node", onDelete: "CASCADE" },
} as const;
