import { existsSync, writeFileSync } from "node:fs";
import { errorMessage } from "../../plugin/core/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { migrateLedger } from "../../plugin/mirror/index.ts";
import type { Database } from "./database.ts";
import { databaseMovedMarkerPath, openDatabase, sqliteOptions } from "./open.ts";
import { copyTables, lockSqliteFile } from "./sql/copy-tables.ts";

async function openMigrated(file: string, url?: string): Promise<Database> {
  const db = await openDatabase(file, url);
  await migrateLedger(db).catch((error) => db.close().then(() => Promise.reject(error)));
  return db;
}

/** Copies a SQLite database into an empty PostgreSQL one, all or nothing. Returns the number of rows by table. */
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
  const { DataSource } = await import("typeorm");
  const source = await new DataSource(sqliteOptions(file)).initialize();
  let target: Database | undefined;
  try {
    await lockSqliteFile(source);
    const db = await openMigrated(file, url);
    target = db;
    const counts = await db.transaction(() => copyTables(source, db));
    writeFileSync(
      databaseMovedMarkerPath(file),
      "This site uses PostgreSQL. Remove this file to use SQLite again.\n",
    );
    return counts;
  } catch (cause) {
    if (cause instanceof OffprintError) throw cause;
    const message = `the move stopped: ${errorMessage(cause)}. ${file} is as it was.`;
    throw new OffprintError("failed", message, { cause });
  } finally {
    await target?.close();
    await source.destroy();
  }
}
