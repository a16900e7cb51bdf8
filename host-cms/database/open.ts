import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { DataSource, DataSourceOptions } from "typeorm";
import { codeOf, messageOf } from "../../plugin/core/index.ts";
import { connectTypeOrm, type TypeOrmSql } from "../../plugin/hosts/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { Database } from "./database.ts";
import { ENTITIES } from "./entities/index.ts";
import { migrations } from "./migrations/index.ts";
import { connectByMode, connectionRemedy } from "./postgres-tls.ts";

const require = createRequire(import.meta.url);

/** Without it, a query to a database host that has vanished would wait for ever. */
const KEEP_ALIVE = { keepAlive: true, keepAliveInitialDelayMillis: 10_000 };
const POSTGRES = { type: "postgres", connectTimeoutMS: 5000, applicationName: "offprint" } as const;
/** By default TypeORM 0.3 drops a condition whose value is missing, and so matches every row. */
const STRICT_WHERE = { invalidWhereValuesBehavior: { null: "throw", undefined: "throw" } } as const;

/** The one place that names the SQLite driver. */
function sqliteOptions(file: string): DataSourceOptions {
  try {
    const driver: object = require("sqlite3");
    // TypeORM asks for the verbose driver, which captures a stack trace for every query.
    return { type: "sqlite", database: file, driver: { verbose: () => driver } };
  } catch (cause) {
    throw new OffprintError(
      "no-driver",
      "the SQLite binary is missing, probably because npm skipped install scripts. Add " +
        '"allowScripts": {"sqlite3": true} to package.json and run "npm rebuild sqlite3". Where there is no ' +
        "prebuilt binary, that needs Python, make and a C++ compiler.",
      { cause },
    );
  }
}

/** The file that says a SQLite database has been moved, and is no longer the site's. */
export function movedMarker(file: string): string {
  return join(dirname(file), "moved-to-postgresql");
}

/** Opens a SQLite file that no other process has open, and keeps them out until it is destroyed. */
export async function openAlone(file: string): Promise<DataSource> {
  const { DataSource } = await import("typeorm");
  const source = await new DataSource(sqliteOptions(file)).initialize();
  try {
    for (const statement of ["PRAGMA locking_mode = EXCLUSIVE", "BEGIN EXCLUSIVE", "COMMIT"])
      await source.query(statement);
    return source;
  } catch (cause) {
    await source.destroy();
    const message = `${file} is in use (${messageOf(cause)}). Stop the server, and try again.`;
    throw new OffprintError("locked", message, { cause });
  }
}

/** In any other encoding, PostgreSQL would refuse the first page with a character outside it. */
async function checkEncoding(connection: TypeOrmSql): Promise<void> {
  const [row] = await connection.query<{ server_encoding: string }>("SHOW server_encoding");
  if (row?.server_encoding === "UTF8") return;
  throw new OffprintError(
    "bad-setting",
    `the database in OFFPRINT_DATABASE_URL is in ${row?.server_encoding}. Make one with "createdb --encoding=UTF8 --template=template0".`,
  );
}

async function migrate(connection: TypeOrmSql): Promise<void> {
  const { MigrationExecutor } = await import("typeorm");
  const applied = await connection.query<{ name: string }>("SELECT name FROM migrations").catch(() => []);
  if (applied.some(({ name }) => !migrations.some((known) => known.name === name))) {
    throw new Error("it was written by a later release of Offprint");
  }
  if (applied.length === migrations.length) return;
  // Inside our transaction, so that of two processes starting at once only one migrates.
  await connection.transaction(async () => {
    const executor = new MigrationExecutor(connection.manager.connection, connection.manager.queryRunner);
    executor.transaction = "none";
    await executor.executePendingMigrations();
  });
}

/** Opens the PostgreSQL database at `url`, or else the SQLite `file`, and brings its tables up to date. */
export async function openDatabase(file: string, url?: string): Promise<Database> {
  if (url && !/^postgres(?:ql)?:\/\//i.test(url)) {
    throw new OffprintError(
      "bad-setting",
      "OFFPRINT_DATABASE_URL must start with postgres://. Unset it to use SQLite.",
    );
  }
  if (!url && existsSync(movedMarker(file))) {
    throw new OffprintError(
      "bad-setting",
      `this site was moved to PostgreSQL. Set OFFPRINT_DATABASE_URL, or remove ${movedMarker(file)} to use SQLite as it was before the move.`,
    );
  }
  const typeorm = await import("typeorm");
  const schemas = ENTITIES.map((entity) => new typeorm.EntitySchema<object>(entity));
  const open = (driver: DataSourceOptions): Promise<TypeOrmSql> =>
    connectTypeOrm((options) => new typeorm.DataSource(options), {
      ...driver,
      ...STRICT_WHERE,
      entities: schemas,
      migrations,
    });
  let connection: TypeOrmSql | undefined;
  try {
    connection = await (url
      ? connectByMode(url, (address) => open({ ...POSTGRES, extra: { ...KEEP_ALIVE, ...address } }))
      : open(sqliteOptions(file)));
    if (url) await checkEncoding(connection);
    await migrate(connection);
    return new Database(connection, typeorm);
  } catch (cause) {
    await connection?.close();
    if (["bad-setting", "no-driver"].includes(codeOf(cause))) throw cause;
    const [name, remedy] = url
      ? ["the database in OFFPRINT_DATABASE_URL", connectionRemedy(cause)]
      : [
          file,
          'Check its permissions, and that its disk has room. If it is damaged, move data/ away and run "offprint restore".',
        ];
    throw new OffprintError("no-database", `${name} cannot be opened: ${messageOf(cause)}. ${remedy}`, {
      cause,
    });
  }
}
