import type { Problem } from "../../core/index.ts";
import type { TypeOrmSql } from "./connection.ts";
import type { EntityTable } from "./entity-table.ts";
import type { RowNodeRecordStore } from "./node-records.ts";

/** What reading rows and writing rows both need. */
export interface HostContext {
  db: TypeOrmSql;
  records: RowNodeRecordStore;
  /** A new file goes to the table of its node type, or else to the first. */
  tables: [EntityTable, ...EntityTable[]];
  report(problem: Problem): void;
}

export function tableNamed({ tables }: HostContext, name: string): EntityTable | undefined {
  return tables.find((table) => table.name === name);
}
