import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, hashOf, OffprintError } from "../../core/index.ts";
import { type PublishTarget, parseJsonFile } from "./target.ts";

/** A lock that expires. It is kept at the target, where publishers on every machine can see it. */
export const LEASE_FILE = ".offprint-publishing.json";
const LEASE_MS = 300_000;
const RENEW_MS = 30_000;
/** FTP has no exclusive create. So a publisher writes the lease, waits for any other's write, and reads it back. */
const MIN_WAIT_MS = 50;

interface Lease {
  token: string;
  /** Hashed, since the file may be served. */
  machine: string;
  pid: number;
  until: number;
}

const ownTokens = new Set<string>();

async function readLease(target: PublishTarget): Promise<Lease | undefined> {
  // A damaged lease was cut short, so its writer is gone.
  return parseJsonFile(await target.read(LEASE_FILE));
}

function isAlive({ token, machine, pid, until }: Lease): boolean {
  if (!(until > Date.now())) return false;
  if (machine !== hashOf(hostname())) return true;
  if (pid === process.pid) return ownTokens.has(token);
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

export function targetInUseError(): OffprintError {
  return new OffprintError(
    "publish-busy",
    `another publish is changing it. Try again when that is over. If it was killed, wait ${LEASE_MS / 60_000} minutes or remove ${LEASE_FILE} there.`,
  );
}

/** Runs `work` as the target's only publisher. It should often call `renew`, which throws if the lease is lost. */
export async function withLease(
  target: PublishTarget,
  work: (renew: () => Promise<void>) => Promise<void>,
): Promise<void> {
  const token = randomUUID();
  let renewed = Date.now();
  const write = (until = Date.now() + LEASE_MS): Promise<void> => {
    const lease: Lease = { token, machine: hashOf(hostname()), pid: process.pid, until };
    return target.write(LEASE_FILE, Buffer.from(JSON.stringify(lease)), "application/json");
  };
  const isOurs = async (): Promise<boolean> => ((await readLease(target))?.token ?? token) === token;
  const renew = async (): Promise<void> => {
    if (Date.now() - renewed < RENEW_MS) return;
    renewed = Date.now();
    if (!(await isOurs())) throw targetInUseError();
    await write();
  };

  const earlier = await readLease(target);
  if (earlier && isAlive(earlier)) throw targetInUseError();
  ownTokens.add(token);
  try {
    await write().catch(async (error) => {
      // Two publishers that write at once use the same temporary file, so one of them can fail.
      const other = await readLease(target).catch(() => undefined);
      throw other && other.token !== earlier?.token ? targetInUseError() : error;
    });
    await sleep(Math.max(MIN_WAIT_MS, Date.now() - renewed));
    if (!(await isOurs())) throw targetInUseError();
    await work(renew);
  } finally {
    try {
      if (await isOurs()) await target.remove(LEASE_FILE).catch(() => write(0));
    } catch {
      // The target is out of reach, and the lease runs out by itself.
    }
    ownTokens.delete(token);
  }
}
