import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { onTestFinished } from "vitest";
import { missing, need, outputOf, sharedTempFolder } from "./needs.ts";

const SERVER = process.env.OFFPRINT_TEST_POSTGRES;
const CLUSTER = join(import.meta.dirname, "../../.ci/cluster");

/** For `test.skipIf(noPostgres())`, on tests that call `freshDatabase`. */
export function noPostgres() {
  return missing(
    need("PostgreSQL's URL in OFFPRINT_TEST_POSTGRES (in bash, run: . .ci/postgres)", () => SERVER),
  );
}

/** For `test.skipIf(noCluster())`, on tests that call `privateCluster`. */
export function noCluster({ tls = false } = {}) {
  const settings = outputOf(CLUSTER, "check");
  const programs = need("PostgreSQL's server, and for root the user postgres to run it", () => settings);
  const withTls = need(
    "a PostgreSQL built with TLS",
    () => !tls || /^ssl_ciphers\t.*\tHIGH:/m.test(settings),
  );
  return missing(programs, sharedTempFolder) || missing(withTls);
}

/** Runs one statement on a connection of its own. */
export async function queryAt(url, text, parameters = []) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, parameters)).rows;
  } finally {
    await client.end();
  }
}

/** An empty database. The caller drops it. */
export async function freshDatabase(server = SERVER, options = "") {
  const name = `offprint_${randomBytes(8).toString("hex")}`;
  await queryAt(server, `CREATE DATABASE ${name} ${options}`);
  const url = new URL(server);
  url.pathname = name;
  return { url: url.href, drop: () => queryAt(server, `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`) };
}

/** The URL of an empty database that is dropped when the calling test ends. */
export async function tempDatabase() {
  const { url, drop } = await freshDatabase();
  onTestFinished(drop);
  return url;
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A running PostgreSQL that the calling test may stop and start. It is removed when the test ends. */
export async function privateCluster() {
  const folder = mkdtempSync(join(tmpdir(), "offprint-pg-"));
  const port = String(await freePort());
  const control = (...words) => promisify(execFile)(CLUSTER, words);
  onTestFinished(async () => {
    await control("stop", folder, "immediate").catch(() => undefined);
    rmSync(folder, { recursive: true, force: true });
  });
  const url = (await control("create", folder, port)).stdout.trim();
  await control("start", folder);
  return {
    url,
    /** Holds the server's settings. Stop and start it after a change. */
    dataFolder: join(folder, "data"),
    start: () => control("start", folder),
    /** `fast` ends sessions politely. `immediate` is a crash, and the next start replays the log. */
    stop: (mode = "fast") => control("stop", folder, mode),
  };
}
