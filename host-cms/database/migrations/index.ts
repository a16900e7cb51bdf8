import type { TypeOrmSql } from "../../../plugin/hosts/index.ts";
import { Content1797500000000 } from "./1797500000000-content.ts";
import { PrivateContent1797700000000 } from "./1797700000000-private-content.ts";
import { Connections1797750000000 } from "./1797750000000-connections.ts";
import { Scheduling1797800000000 } from "./1797800000000-scheduling.ts";

/** Oldest first. A released migration is never edited: add another. */
export const migrations = [
  Content1797500000000,
  PrivateContent1797700000000,
  Connections1797750000000,
  Scheduling1797800000000,
];

/** Runs the migrations that the database has not had. */
export async function migrate(connection: TypeOrmSql): Promise<void> {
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
