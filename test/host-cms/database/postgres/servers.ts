import { vi } from "vitest";
import { queryAt } from "../../../support/postgres.ts";
import { startServer } from "../../../support/server.ts";

export function eventually(check) {
  return vi.waitFor(check, { timeout: 60_000, interval: 50 });
}

/** Servers on one site folder and one database, started at the same moment. */
export function startServers(count, dir, url) {
  const env = { OFFPRINT_DATABASE_URL: url };
  return Promise.all(Array.from({ length: count }, () => startServer(dir, [], { env })));
}

export async function healthOf(server) {
  return JSON.parse((await server.get("/healthz")).text);
}

/** The one server that watches, once there is exactly one and all are well. */
export function watcherAmong(servers) {
  return eventually(async () => {
    const healths = await Promise.all(servers.map(healthOf));
    const watching = servers.filter((_, index) => healths[index].watching);
    if (watching.length === 1 && healths.every(({ status }) => status === "ok")) return watching[0];
    throw new Error(JSON.stringify(healths));
  });
}

/** Ends the sessions that have this application name, as a network failure would. */
export function cutOff(url, name) {
  const where = "datname = current_database() AND application_name = $1";
  return queryAt(url, `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE ${where}`, [name]);
}
