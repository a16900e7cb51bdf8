import { sqliteOptions } from "./open.ts";
import { rewriteSqliteFile } from "./sql/purge.ts";

/** Writes a SQLite file anew, without the remains of deleted rows. Returns false if its log could not be emptied. */
export async function compactSqliteFile(file: string): Promise<boolean> {
  const { DataSource } = await import("typeorm");
  // The site's own connections write only in transactions, where SQLite cannot do this.
  const source = await new DataSource(sqliteOptions(file)).initialize();
  return rewriteSqliteFile(source).finally(() => source.destroy());
}
