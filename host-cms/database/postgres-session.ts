import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "pg";
import { KEEPALIVE } from "../../plugin/hosts/index.ts";
import { connectByMode } from "./postgres-tls.ts";

/** A session that takes longer than this to connect or to answer counts as lost. */
const ANSWER_MS = 5000;
const RETRY_MS = 250;
const PULSE_MS = 1000;

export interface SessionUse {
  /** Shown in `pg_stat_activity`. */
  name: string;
  /** Runs on each new session and then every second. It must query, which is how a silent loss is noticed. */
  tick(client: Client, isNew: boolean): Promise<void>;
  /** Runs when a session has ended or could not be had, before the next attempt. */
  ended(error: unknown): Promise<void> | void;
}

async function useOnce(url: string, use: SessionUse, signal: AbortSignal): Promise<void> {
  const { default: pg } = await import("pg");
  const options = {
    application_name: use.name,
    connectionTimeoutMillis: ANSWER_MS,
    query_timeout: ANSWER_MS,
  };
  let client: Client | undefined;
  const over = new AbortController();
  const end = (reason: unknown): void => over.abort(reason);
  signal.addEventListener("abort", end);
  try {
    client = await connectByMode(url, async (address) => {
      const attempt = new pg.Client({ ...options, ...address });
      attempt.on("error", (error) => attempt === client && end(error));
      await attempt.connect().catch((error: unknown) => {
        void attempt.end().catch(() => undefined);
        throw error;
      });
      return attempt;
    });
    await client.query(KEEPALIVE.map((setting) => `SET ${setting}`).join("; "));
    for (let isNew = true; !signal.aborted; isNew = false) {
      await use.tick(client, isNew);
      await sleep(PULSE_MS, undefined, { signal: over.signal });
    }
  } catch (error) {
    end(error);
  }
  signal.removeEventListener("abort", end);
  // First, so that whatever the session's lock protects has stopped when the lock is given up.
  await use.ended(over.signal.reason);
  void client?.end().catch(() => undefined);
}

/**
 * Keeps one PostgreSQL session outside the pool, as LISTEN and session locks need, and opens another
 * whenever it is lost. Gives the function that ends it.
 */
export function keepSession(url: string, use: SessionUse): () => Promise<void> {
  const stop = new AbortController();
  const { signal } = stop;
  const running = (async () => {
    while (!signal.aborted) {
      await useOnce(url, use, signal);
      await sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
    }
  })();
  return () => {
    stop.abort();
    return running;
  };
}
