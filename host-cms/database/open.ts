import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { DataSource, DataSourceOptions } from "typeorm";
import { errorCode, errorMessage } from "../../plugin/core/index.ts";
import { connectTypeOrm, type TypeOrmSql } from "../../plugin/hosts/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { Database } from "./database.ts";
import { ENTITIES } from "./entities/index.ts";
import { migrate, migrations } from "./migrations/index.ts";
import { connectBySslMode, postgresRemedy } from "./postgres-tls.ts";
import { requireUtf8 } from "./sql/postgres.ts";

const require = createRequire(import.meta.url);

/** Without it, a query to a database host that has vanished would wait for ever. */
const KEEP_ALIVE = { keepAlive: true, keepAliveInitialDelayMillis: 10_000 };
const POSTGRES = { type: "postgres", connectTimeoutMS: 5000, applicationName: "offprint" } as const;
/** By default TypeORM 0.3 drops a condition whose value is missing, and so matches every row. */
const STRICT_WHERE = { invalidWhereValuesBehavior: { null: "throw", undefined: "throw" } } as const;

/** The one place that names the SQLite driver. */
export function sqliteOptions(file: string): DataSourceOptions {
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
export function databaseMovedMarkerPath(file: string): string {
  return join(dirname(file), "moved-to-postgresql");
}

/** Opens the PostgreSQL database at `url`, or else the SQLite `file`, and brings its tables up to date. */
export async function openDatabase(file: string, url?: string): Promise<Database> {
  if (url && !/^postgres(?:ql)?:\/\//i.test(url)) {
    throw new OffprintError(
      "bad-setting",
      "OFFPRINT_DATABASE_URL must start with postgres://. Unset it to use SQLite.",
    );
  }
  if (!url && existsSync(databaseMovedMarkerPath(file))) {
    throw new OffprintError(
      "bad-setting",
      `this site was moved to PostgreSQL. Set OFFPRINT_DATABASE_URL, or remove ${databaseMovedMarkerPath(file)} to use SQLite as it was before the move.`,
    );
  }
  const typeorm = await import("typeorm");
  const schemas = ENTITIES.map((entity) => new typeorm.EntitySchema<object>(entity));
  // Repositories belong to the reader. Building the entities for the writer too would only slow every command's start.
  const create = (options: DataSourceOptions, isReader: boolean): DataSource =>
    new typeorm.DataSource({ ...options, ...STRICT_WHERE, migrations, entities: isReader ? schemas : [] });
  const open = (driver: DataSourceOptions): Promise<TypeOrmSql> => connectTypeOrm(create, driver);
  let connection: TypeOrmSql | undefined;
  try {
    connection = await (url
      ? connectBySslMode(url, (address) => open({ ...POSTGRES, extra: { ...KEEP_ALIVE, ...address } }))
      : open(sqliteOptions(file)));
    if (url) await requireUtf8(connection);
    await migrate(connection);
    return new Database(connection, typeorm);
  } catch (cause) {
    await connection?.close();
    if (["bad-setting", "no-driver"].includes(errorCode(cause))) throw cause;
    const [name, remedy] = url
      ? ["the database in OFFPRINT_DATABASE_URL", postgresRemedy(cause)]
      : [
          file,
          'Check its permissions, and that its disk has room. If it is damaged, move data/ away and run "offprint restore".',
        ];
    const message = `${name} cannot be opened: ${errorMessage(cause)}. ${remedy}`;
    throw new OffprintError("no-database", message, { cause });
  }
}
