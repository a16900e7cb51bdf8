/** What only PostgreSQL has: sessions outside the pool, the leader's lock, LISTEN and NOTIFY. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "pg";
import { POSTGRES_KEEPALIVE, POSTGRES_LOCK_KEY } from "../../../plugin/hosts/index.ts";
import { OffprintError, type Sql } from "../../../plugin/index.ts";
import { connectBySslMode } from "../postgres-tls.ts";

/** A session that takes longer than this to connect or to answer counts as lost. */
const ANSWER_MS = 5000;
const RETRY_MS = 250;
const PING_MS = 1000;
const CHANNEL = "offprint_changed";

interface SessionHandler {
  /** Shown in `pg_stat_activity`. */
  name: string;
  /** Runs on each new session, and again every second until it returns true. */
  setUp(client: Client): Promise<boolean>;
  /** Runs when a session has ended or could not be opened, before the next attempt. */
  ended(error: unknown): Promise<void> | void;
}

async function runSession(url: string, handler: SessionHandler, signal: AbortSignal): Promise<void> {
  const { default: pg } = await import("pg");
  const timeouts = { connectionTimeoutMillis: ANSWER_MS, query_timeout: ANSWER_MS };
  let client: Client | undefined;
  const ended = new AbortController();
  const end = (reason: unknown): void => ended.abort(reason);
  signal.addEventListener("abort", end);
  try {
    client = await connectBySslMode(url, async (address) => {
      const attempt = new pg.Client({ application_name: handler.name, ...timeouts, ...address });
      attempt.on("error", (error) => attempt === client && end(error));
      await attempt.connect().catch((error: unknown) => {
        void attempt.end().catch(() => undefined);
        throw error;
      });
      return attempt;
    });
    await client.query(POSTGRES_KEEPALIVE.map((setting) => `SET ${setting}`).join("; "));
    for (let isSetUp = false; !signal.aborted; ) {
      // Only a query reveals that a connection was lost without a word.
      if (isSetUp) await client.query("SELECT 1");
      else isSetUp = await handler.setUp(client);
      await sleep(PING_MS, undefined, { signal: ended.signal });
    }
  } catch (error) {
    end(error);
  }
  signal.removeEventListener("abort", end);
  // Before `end`, so that whatever the session's lock protects has stopped when the lock is given up.
  await handler.ended(ended.signal.reason);
  void client?.end().catch(() => undefined);
}

/**
 * Keeps one PostgreSQL session outside the pool, as LISTEN and session locks need, and opens another
 * whenever it is lost. Returns the function that ends it.
 */
export function keepPostgresSession(url: string, handler: SessionHandler): () => Promise<void> {
  const stop = new AbortController();
  const { signal } = stop;
  const running = (async () => {
    while (!signal.aborted) {
      await runSession(url, handler, signal);
      await sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
    }
  })();
  return () => {
    stop.abort();
    return running;
  };
}

/** The lock lasts as long as the session. Its two-key form cannot collide with the one-key lock of transactions. */
export async function tryLeaderLock(client: Client): Promise<boolean> {
  const select = `SELECT pg_try_advisory_lock(${POSTGRES_LOCK_KEY}, hashtext(current_schema())) AS won`;
  return (await client.query<{ won: boolean }>(select)).rows[0]?.won === true;
}

export function listenForPostgresChanges(client: Client, onChange: () => void): Promise<unknown> {
  return client.on("notification", onChange).query(`LISTEN ${CHANNEL}`);
}

export function notifyOfChange(sql: Sql): Promise<unknown> {
  return sql.query(`NOTIFY ${CHANNEL}`);
}

/** In any other encoding, PostgreSQL would refuse the first page with a character outside it. */
export async function requireUtf8(sql: Sql): Promise<void> {
  const [row] = await sql.query<{ server_encoding: string }>("SHOW server_encoding");
  if (row?.server_encoding === "UTF8") return;
  throw new OffprintError(
    "bad-setting",
    `the database in OFFPRINT_DATABASE_URL is in ${row?.server_encoding}. Make one with "createdb --encoding=UTF8 --template=template0".`,
  );
}
