import { errorMessage } from "../../plugin/core/index.ts";
import { keepPostgresSession, tryLeaderLock } from "./sql/postgres.ts";

type Stop = () => Promise<void> | void;

/** Background work that only one of a site's servers should do. It returns the function that stops it. */
export type LeaderTask = () => Promise<Stop>;

export interface Leadership {
  isLeading(): boolean;
  /** Stops the tasks, and lets another process take over. */
  resign(): Promise<void>;
}

type Log = Record<"info" | "warn", (message: string) => void>;

/** Starts all the tasks or none, and returns the function that stops them. */
async function startAll(tasks: LeaderTask[], log: Log): Promise<() => Promise<void>> {
  const stops: Stop[] = [];
  const stopAll = async (): Promise<void> => {
    for (const stop of stops.splice(0).reverse()) {
      try {
        await stop();
      } catch (error) {
        log.warn(`Background work did not stop cleanly: ${errorMessage(error)}`);
      }
    }
  };
  try {
    for (const task of tasks) stops.push(await task());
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
function leadByLock(url: string, tasks: LeaderTask[], log: Log): Promise<Leadership> {
  let stopTasks: Stop | undefined;
  let [hasLock, resigning, isDecided] = [false, false, false];
  return new Promise((resolve, reject) => {
    const endSession = keepPostgresSession(url, {
      name: "offprint leader",
      async setUp(client) {
        hasLock = await tryLeaderLock(client);
        if (hasLock) {
          stopTasks = await startAll(tasks, log);
          log.info("This process now watches the archive.");
        }
        isDecided = true;
        resolve({ isLeading: () => stopTasks !== undefined, resign });
        return hasLock;
      },
      async ended(error) {
        if (hasLock && !resigning) log.warn(`This process has stopped watching: ${errorMessage(error)}`);
        // A failure at the first attempt goes to the caller. Later ones are retried.
        if (!isDecided) void resign().then(() => reject(error), reject);
        const stop = stopTasks;
        [stopTasks, hasLock] = [undefined, false];
        await stop?.();
      },
    });
    const resign = (): Promise<void> => {
      resigning = true;
      return endSession();
    };
  });
}

/**
 * Runs the tasks while this process leads. Resolves once they have started, or another is known to lead.
 * Having one leader only saves work. Each change is made under the database's write lock, so two leaders, as on
 * SQLite or for a moment after a lost connection, do no harm.
 */
export async function runWhileLeader(
  { env }: { env: NodeJS.ProcessEnv },
  tasks: LeaderTask[],
  log: Log,
): Promise<Leadership> {
  if (env.OFFPRINT_DATABASE_URL) return leadByLock(env.OFFPRINT_DATABASE_URL, tasks, log);
  return { isLeading: () => true, resign: await startAll(tasks, log) };
}
