import { randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode } from "../../core/index.ts";

const HEARTBEAT_MS = 5_000;
/** A lock with no heartbeat for this long is abandoned. This covers other machines and reused process ids. */
const ABANDONED_AFTER_MS = 60_000;

/** A lock file holds a process id, a host name and a random token. */
function holderOf(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

function isAbandoned(path: string): boolean {
  try {
    if (Date.now() - statSync(path).mtimeMs > ABANDONED_AFTER_MS) return true;
    const [pid, host] = holderOf(path)?.split(" ") ?? [];
    if (host === hostname()) process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}

function tryCreate(path: string, holder: string): boolean {
  try {
    writeFileSync(path, holder, { flag: "wx" });
    return true;
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
    return false;
  }
}

/** Needs a second lock. Without it, a slow waiter could remove the lock that a faster one has just taken. */
function removeAbandoned(path: string, holder: string): void {
  const removalLock = `${path}.removing`;
  if (tryCreate(removalLock, holder)) {
    try {
      if (isAbandoned(path)) rmSync(path, { force: true });
    } finally {
      rmSync(removalLock, { force: true });
    }
  } else if (isAbandoned(removalLock)) rmSync(removalLock, { force: true });
}

function tryLock(path: string, holder: string): boolean {
  mkdirSync(dirname(path), { recursive: true });
  if (tryCreate(path, holder)) return true;
  if (isAbandoned(path)) removeAbandoned(path, holder);
  return false;
}

/** Runs `work` under a lock shared by all processes. The database's write lock would block saves during a build. */
export async function withLockFile<Result>(
  path: string,
  work: () => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const holder = `${process.pid} ${hostname()} ${randomUUID()}`;
  while (!tryLock(path, holder)) await sleep(20, undefined, { signal });
  // A process that was suspended for a long time may have lost the lock to another.
  const isOurs = (): boolean => holderOf(path) === holder;
  const heartbeat = setInterval(() => {
    try {
      if (isOurs()) utimesSync(path, new Date(), new Date());
    } catch {
      // Someone has removed the cache folder, and the next build makes it again.
    }
  }, HEARTBEAT_MS).unref();
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    if (isOurs()) rmSync(path, { force: true });
  }
}
