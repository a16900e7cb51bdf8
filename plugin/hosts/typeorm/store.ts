import type { Problem } from "../../core/index.ts";
import type { Connection } from "./connection.ts";
import type { Records } from "./records.ts";
import type { Table } from "./table.ts";

/** What reading rows and writing rows both need. */
export interface Store {
  db: Connection;
  records: Records;
  /** A new file goes to the table of its node type, or else to the first. */
  tables: [Table, ...Table[]];
  report(problem: Problem): void;
}

export function tableNamed({ tables }: Store, name: string): Table | undefined {
  return tables.find((table) => table.name === name);
}
