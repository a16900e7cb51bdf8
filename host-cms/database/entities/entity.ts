import type { EntitySchemaColumnOptions, EntitySchemaOptions } from "typeorm";

/**
 * The description of one table, from which `openDatabase` makes a TypeORM `EntitySchema`. As plain data it can be
 * imported without loading TypeORM. Properties are named as the columns are, so raw SQL gives the same `Row`.
 */
export type Entity<Row> = EntitySchemaOptions<Row> & {
  tableName: string;
  columns: Record<keyof Row, EntitySchemaColumnOptions>;
};
