/** Reads a SQLite database by its own catalogue, so that the mirror's tables are copied too. */
import type { DataSource } from "typeorm";
import { errorMessage, insertRows, type SqlValue } from "../../../plugin/core/index.ts";
import { OffprintError, type Sql } from "../../../plugin/index.ts";

const BATCH = 100;
/** Each database keeps its own list of migrations, and its own kind of search index. */
const NOT_COPIED = /^(?:sqlite_|search(?:_|$)|migrations$|offprint_schema$)/;

/** Keeps all other processes out of a SQLite file until `source` is destroyed. Throws if one has it open. */
export async function lockSqliteFile(source: DataSource): Promise<void> {
  try {
    for (const statement of ["PRAGMA locking_mode = EXCLUSIVE", "BEGIN EXCLUSIVE", "COMMIT"])
      await source.query(statement);
  } catch (cause) {
    const message = `${source.options.database} is in use (${errorMessage(cause)}). Stop the server, and try again.`;
    throw new OffprintError("locked", message, { cause });
  }
}

async function selectNames(source: DataSource, from: string, values?: string[]): Promise<string[]> {
  return (await source.query<{ name: string }[]>(`SELECT name FROM ${from}`, values)).map(({ name }) => name);
}

async function copyTable(source: DataSource, target: Sql, table: string): Promise<number> {
  const keys = await selectNames(source, "pragma_table_info(?) WHERE pk > 0 ORDER BY pk", [table]);
  // Only a table with a primary key can lack a rowid.
  const key = keys.length > 0 ? keys : ["rowid"];
  const select = `SELECT *, json_array(${key}) AS _key FROM ${table}`;
  const beyond = `WHERE (${key}) > (${key.map(() => "?")})`;
  let last: SqlValue[] | undefined;
  for (let count = 0; ; ) {
    const next = `${select} ${last ? beyond : ""} ORDER BY ${key} LIMIT ${BATCH}`;
    const rows = await source.query<Record<string, SqlValue>[]>(next, last);
    const withoutKeys = rows.map(({ _key, ...row }) => row);
    await insertRows(target, table, withoutKeys);
    count += rows.length;
    if (rows.length < BATCH) return count;
    last = JSON.parse(String(rows.at(-1)?._key));
  }
}

/** Copies every table into an empty database, and returns the number of rows in each. Needs a transaction on `target`. */
export async function copyTables(source: DataSource, target: Sql): Promise<Record<string, number>> {
  // In the order of their creation, so that a table comes after those that it refers to.
  const all = await selectNames(source, "sqlite_schema WHERE type = 'table' ORDER BY rowid");
  const tables = all.filter((name) => !NOT_COPIED.test(name));
  for (const table of tables.filter((name) => name !== "counters")) {
    if ((await target.query(`SELECT 1 FROM ${table} LIMIT 1`)).length === 0) continue;
    throw new OffprintError(
      "exists",
      `the database in OFFPRINT_DATABASE_URL is already in use: "${table}" has rows. Nothing was moved. Create an empty database, and start no server on it before the move.`,
    );
  }
  await target.query("DELETE FROM counters");
  const counts: Record<string, number> = {};
  for (const table of tables) counts[table] = await copyTable(source, target, table);
  await target.query("UPDATE counters SET value = 0 WHERE name = 'searched'");
  await target.query(`ANALYZE ${tables.join(", ")}`);
  return counts;
}
