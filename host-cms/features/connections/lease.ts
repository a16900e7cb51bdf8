/**
 * Lets one run at a time have a connection, across processes and servers, without holding a database lock. The holder
 * raises a counter while it lives. Others watch that counter, so that no two clocks are compared.
 */
import { randomUUID } from "node:crypto";
import { readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode } from "../../../plugin/core/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { ConnectionEntity, type Database } from "../../database/index.ts";

const HEARTBEAT_MS = 5000;
const RETRY_MS = 200;
/** A holder whose counter stands still for this long is taken to have died. */
const SILENCE_MS = 60_000;

/** The holders in this process. */
const active = new Set<string>();

export interface Lease {
  /** A transaction that fails if another run has taken the lease over. */
  transaction<Result>(work: () => Promise<Result>): Promise<Result>;
  release(): Promise<void>;
}

export interface LeaseOptions {
  signal?: AbortSignal;
  /** Called once, if another run has the connection. */
  onWait?(): void;
  silenceMs?: number;
}

/** Two containers may share a host name, and yet not see each other's processes. */
function machineName(): string {
  try {
    return `${hostname()} ${readlinkSync("/proc/self/ns/pid")}`;
  } catch {
    return hostname();
  }
}

/** On this machine, the end of a process need not be waited for. */
function hasEnded(holder: string): boolean {
  const { machine, pid } = JSON.parse(holder);
  if (machine !== machineName()) return false;
  if (pid === process.pid) return !active.has(holder);
  try {
    return !process.kill(pid, 0); // Signal 0 only asks whether the process exists.
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}

async function waitAndTake(db: Database, site: string, holder: string, options: LeaseOptions): Promise<void> {
  const { signal, onWait, silenceMs = SILENCE_MS } = options;
  const rows = db.repository(ConnectionEntity);
  let seen: { heartbeat: number; at: number } | undefined;
  const tryToTake = async (): Promise<boolean> => {
    const row = await rows.findOneBy({ site });
    if (!row) await rows.insert({ site, highest_id: null, holder, heartbeat: 0, wanted: 0, last_run: null });
    else if (row.holder && !hasEnded(row.holder)) {
      if (!seen) onWait?.();
      if (seen?.heartbeat !== row.heartbeat) seen = { heartbeat: row.heartbeat, at: performance.now() };
      if (performance.now() - seen.at < silenceMs) return false;
    }
    await rows.update({ site }, { holder, heartbeat: ((row?.heartbeat ?? 0) + 1) % 1e9 });
    return true;
  };
  while (!(await db.transaction(tryToTake))) await sleep(RETRY_MS, undefined, { signal });
}

export async function takeLease(db: Database, site: string, options: LeaseOptions = {}): Promise<Lease> {
  const rows = db.repository(ConnectionEntity);
  const holder = JSON.stringify({ machine: machineName(), pid: process.pid, run: randomUUID() });
  active.add(holder);
  await waitAndTake(db, site, holder, options).catch((error) => {
    active.delete(holder);
    throw error;
  });
  let beating: Promise<unknown> | undefined;
  const timer = setInterval(() => {
    beating ??= db
      .transaction(() => rows.increment({ site, holder }, "heartbeat", 1))
      .catch(() => undefined) // The run's own next transaction reports a database that is down.
      .finally(() => {
        beating = undefined;
      });
  }, HEARTBEAT_MS);
  return {
    transaction: (work) =>
      db.transaction(async () => {
        if (await rows.existsBy({ site, holder })) return work();
        const message = "this sync stood still for so long that another took over. Nothing is lost.";
        throw new OffprintError("taken-over", message);
      }),
    async release() {
      clearInterval(timer);
      await beating;
      // If this fails, the lease runs out by itself.
      await db.transaction(() => rows.update({ site, holder }, { holder: null })).catch(() => undefined);
      active.delete(holder);
    },
  };
}
