import type { Problem } from "../../core/index.ts";
import type { Connection } from "./connection.ts";
import type { Records } from "./records.ts";
import type { Table } from "./table.ts";

/** What both directions work with. */
export interface Store {
  db: Connection;
  records: Records;
  /** The first takes the new files whose type no other has. */
  tables: [Table, ...Table[]];
  report(problem: Problem): void;
}

/** For the parts of a node that neither a column nor a file gives. */
export const DEFAULTS = { author: "admin", language: "en" };

export function tableNamed({ tables }: Store, name: string): Table | undefined {
  return tables.find((table) => table.name === name);
}
