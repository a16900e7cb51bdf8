import { existsSync, writeFileSync } from "node:fs";
import { insertRows, messageOf, type SqlValue } from "../../plugin/core/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { migrateLedger } from "../../plugin/mirror/index.ts";
import type { Database } from "./database.ts";
import { movedMarker, openAlone, openDatabase } from "./open.ts";

type Query = <Row>(text: string, parameters?: SqlValue[]) => Promise<Row[]>;

const BATCH = 100;
/** Each database keeps its own list of migrations, and its own kind of search index. */
const NOT_COPIED = /^(?:sqlite_|search(?:_|$)|migrations$|offprint_schema$)/;

async function openMigrated(file: string, url?: string): Promise<Database> {
  const db = await openDatabase(file, url);
  await migrateLedger(db).catch((error) => db.close().then(() => Promise.reject(error)));
  return db;
}

async function copyTable(read: Query, target: Database, table: string): Promise<number> {
  const keys = await read<{ name: string }>(
    "SELECT name FROM pragma_table_info(?) WHERE pk > 0 ORDER BY pk",
    [table],
  );
  // Only a table with a primary key can lack a rowid.
  const key = keys.length > 0 ? keys.map(({ name }) => name) : ["rowid"];
  const select = `SELECT *, json_array(${key}) AS _key FROM ${table}`;
  const beyond = `WHERE (${key}) > (${key.map(() => "?")})`;
  let last: SqlValue[] | undefined;
  for (let count = 0; ; ) {
    const rows = await read<Record<string, SqlValue>>(
      `${select} ${last ? beyond : ""} ORDER BY ${key} LIMIT ${BATCH}`,
      last,
    );
    await insertRows(
      target,
      table,
      rows.map(({ _key, ...row }) => row),
    );
    count += rows.length;
    if (rows.length < BATCH) return count;
    last = JSON.parse(String(rows.at(-1)?._key));
  }
}

async function copyAll(read: Query, target: Database): Promise<Record<string, number>> {
  // In the order of their creation, so that a table comes after those that it refers to.
  const all = await read<{ name: string }>(
    "SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY rowid",
  );
  const tables = all.map(({ name }) => name).filter((name) => !NOT_COPIED.test(name));
  for (const table of tables.filter((name) => name !== "counters")) {
    if ((await target.query(`SELECT 1 FROM ${table} LIMIT 1`)).length === 0) continue;
    throw new OffprintError(
      "exists",
      `the database in OFFPRINT_DATABASE_URL is already in use: "${table}" has rows. Nothing was moved. Create an empty database, and start no server on it before the move.`,
    );
  }
  await target.query("DELETE FROM counters");
  const counts: Record<string, number> = {};
  for (const table of tables) counts[table] = await copyTable(read, target, table);
  await target.query("UPDATE counters SET value = 0 WHERE name = 'searched'");
  await target.query(`ANALYZE ${tables.join(", ")}`);
  return counts;
}

/** Copies a SQLite database into an empty PostgreSQL one, all or nothing. Gives the number of rows by table. */
export async function moveDatabase(file: string, url: string | undefined): Promise<Record<string, number>> {
  if (!url) {
    throw new OffprintError(
      "bad-setting",
      "OFFPRINT_DATABASE_URL is not set. Set it to the address of an empty PostgreSQL database.",
    );
  }
  if (!existsSync(file))
    throw new OffprintError("not-found", `${file} does not exist, so there is nothing to move. Check --dir.`);
  await (await openMigrated(file)).close();
  const source = await openAlone(file);
  let target: Database | undefined;
  try {
    const db = await openMigrated(file, url);
    target = db;
    const counts = await db.transaction(() => copyAll((text, values) => source.query(text, values), db));
    writeFileSync(movedMarker(file), "This site uses PostgreSQL. Remove this file to use SQLite again.\n");
    return counts;
  } catch (cause) {
    if (cause instanceof OffprintError) throw cause;
    throw new OffprintError("failed", `the move stopped: ${messageOf(cause)}. ${file} is as it was.`, {
      cause,
    });
  } finally {
    await target?.close();
    await source.destroy();
  }
}
