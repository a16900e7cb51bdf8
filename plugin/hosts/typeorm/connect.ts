import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { DataSource, DataSourceOptions } from "typeorm";
import { OffprintError } from "../../core/index.ts";
import { type ConnectionDataSources, TypeOrmSql } from "./connection.ts";
import { isSqliteBusy } from "./outage.ts";

interface ConnectOptions extends Pick<ConnectionDataSources, "inTurn"> {
  /** Called if a SQLite file had to be switched to WAL mode. */
  onWriteAheadLog?: (file: string) => void;
}

/** Returns true if the file had to be switched. */
async function useWriteAheadLog(writer: DataSource): Promise<boolean> {
  const isOn = async (pragma: string): Promise<boolean> =>
    (await writer.query(pragma))[0]?.journal_mode === "wal";
  // Switching needs the file to itself and does not wait, which matters when two commands start at once.
  for (let attempt = 0; ; attempt++) {
    try {
      return !(await isOn("PRAGMA journal_mode")) && (await isOn("PRAGMA journal_mode = WAL"));
    } catch (error) {
      if (attempt === 100 || !isSqliteBusy(error)) throw error;
      await sleep(20);
    }
  }
}

/** SQLite goes on writing to a file that was deleted, and those saves would be gone at the next start. */
function fileReplacementCheck(path: string): () => void {
  const { ino } = statSync(path);
  return () => {
    if (statSync(path, { throwIfNoEntry: false })?.ino === ino) return;
    throw new OffprintError(
      "no-database",
      `${path} was removed or replaced while in use. Put it back, or restart.`,
    );
  };
}

/** Opens Offprint's own connections to a SQLite file or a PostgreSQL database, where the writer is the reader too. */
export async function connectTypeOrm(
  create: (options: DataSourceOptions, isReader: boolean) => DataSource,
  options: DataSourceOptions,
  { inTurn, onWriteAheadLog }: ConnectOptions = {},
): Promise<TypeOrmSql> {
  const writer = await create(options, options.type === "postgres").initialize();
  if (options.type === "postgres") return new TypeOrmSql({ writer, reader: writer });
  try {
    if (await useWriteAheadLog(writer)) onWriteAheadLog?.(String(options.database));
    await writer.query("PRAGMA synchronous = FULL");
    await writer.query("PRAGMA busy_timeout = 0");
    // 32 MB, so that a bulk job's indexes stay in memory.
    await writer.query("PRAGMA cache_size = -32000");
    const reader = await create(options, true).initialize();
    await reader.query("PRAGMA query_only = ON");
    await reader.query("PRAGMA busy_timeout = 10000");
    return new TypeOrmSql({ writer, reader, inTurn, check: fileReplacementCheck(String(options.database)) });
  } catch (error) {
    await writer.destroy();
    throw error;
  }
}
