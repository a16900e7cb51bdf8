import { messageOf } from "../../plugin/core/index.ts";
import { ADVISORY_LOCK } from "../../plugin/hosts/index.ts";
import { keepSession } from "./postgres-session.ts";

type Stop = () => Promise<void> | void;

/** Background work that only one of a site's servers should do. It gives the function that stops it. */
export type LeaderTask = () => Promise<Stop>;

export interface Leadership {
  isLeading(): boolean;
  /** Stops the duties, and lets another process take over. */
  resign(): Promise<void>;
}

interface Log {
  info(message: string): void;
  warn(message: string): void;
}

/** The two-key form, which cannot meet the one-key lock that transactions take. */
const TRY_LOCK = `SELECT pg_try_advisory_lock(${ADVISORY_LOCK}, hashtext(current_schema())) AS won`;

/** Starts all the duties or none, and gives the function that stops them. */
async function startAll(duties: LeaderTask[], log: Log): Promise<() => Promise<void>> {
  const stops: Stop[] = [];
  const stopAll = async (): Promise<void> => {
    for (const stop of stops.splice(0).reverse()) {
      try {
        await stop();
      } catch (error) {
        log.warn(`Background work did not stop cleanly: ${messageOf(error)}`);
      }
    }
  };
  try {
    for (const duty of duties) stops.push(await duty());
    return stopAll;
  } catch (error) {
    await stopAll();
    throw error;
  }
}

/**
 * The leader is whoever holds a session lock, which PostgreSQL frees when that session ends. The others
 * try for it each second: a query that waited for it would hold back VACUUM for as long as it waited.
 */
async function leadByLock(url: string, duties: LeaderTask[], log: Log): Promise<Leadership> {
  let stopDuties: (() => Promise<void>) | undefined;
  let resigning = false;
  let first = { resolve: (): void => undefined, reject: (_error: unknown): void => undefined };
  const settled = new Promise<void>((resolve, reject) => {
    first = { resolve, reject };
  });
  let starting = false;
  const end = keepSession(url, {
    name: "offprint leader",
    async tick(client) {
      if (stopDuties) return void (await client.query("SELECT 1"));
      if ((await client.query<{ won: boolean }>(TRY_LOCK)).rows[0]?.won) {
        starting = true;
        stopDuties = await startAll(duties, log);
        starting = false;
        log.info("This process now watches the archive.");
      }
      first.resolve();
    },
    async ended(error) {
      first.reject(error);
      const stop = stopDuties;
      if ((stop || starting) && !resigning)
        log.warn(`This process has stopped watching: ${messageOf(error)}`);
      [stopDuties, starting] = [undefined, false];
      await stop?.();
    },
  });
  const resign = (): Promise<void> => {
    resigning = true;
    return end();
  };
  await settled.catch((error) => resign().then(() => Promise.reject(error)));
  return { isLeading: () => stopDuties !== undefined, resign };
}

/**
 * Runs the duties while this process leads. Resolves once they have started, or another is known to lead.
 * Leading saves work and no more: each change is made under the database's write lock, so two leaders, as on
 * SQLite or for a moment after a lost connection, do no harm.
 */
export async function lead(
  { env }: { env: NodeJS.ProcessEnv },
  duties: LeaderTask[],
  log: Log,
): Promise<Leadership> {
  if (env.OFFPRINT_DATABASE_URL) return leadByLock(env.OFFPRINT_DATABASE_URL, duties, log);
  return { isLeading: () => true, resign: await startAll(duties, log) };
}
