/** While the server runs, its leader polls each connection, and pushes soon after a save in any process. */
import { setTimeout as sleep } from "node:timers/promises";
import type { FastifyInstance } from "fastify";
import { errorMessage } from "../../../plugin/core/index.ts";
import type { SyncScope } from "../../../plugin/hosts/index.ts";
import { ConnectionEntity, hasUnsentChanges } from "../../database/index.ts";
import type { ServerContext } from "../server-context.ts";
import { type Connection, connectionsOf } from "./settings.ts";
import { syncNamedConnection } from "./sync.ts";

const TICK_MS = 1000;
const DEFAULT_POLL_MS = 60_000;
/** Without `pollSeconds`, the pause is at least this many times as long as the poll, to spare a large site's server. */
const PAUSE_FACTOR = 10;
const MAX_BACKOFF_MS = 15 * 60_000;

/** The pause after a poll. It doubles with each failure, since repeated wrong logins can get a user locked out. */
export function pollPause(pollSeconds: number | undefined, tookMs: number, failures: number): number {
  const usual = pollSeconds ? pollSeconds * 1000 : Math.max(DEFAULT_POLL_MS, tookMs * PAUSE_FACTOR);
  return Math.max(usual, Math.min(usual * 2 ** Math.max(failures - 1, 0), MAX_BACKOFF_MS));
}

/** Decides when one connection runs. A change to its setting makes a new one, which runs at once. */
class ConnectionPoller {
  running: Promise<void> | undefined;
  #nextPoll = 0;
  #failures = 0;
  /** While deletions are held, the site may be another by now, and only a full list can tell. */
  #isHeld = false;
  /** The change counter when the last run began. */
  #change = -1;
  #logged = new Set<string>();

  constructor(
    private readonly context: ServerContext,
    private readonly connection: Connection,
    private readonly signal: AbortSignal,
  ) {}

  tick(change: number, isWanted: boolean): void {
    if (this.running) return;
    const isDue = isWanted || performance.now() >= this.#nextPoll;
    const sends =
      this.connection.kind === "wordpress" && this.context.site.settings.current.mode !== "passive";
    if (!isDue && !(sends && change !== this.#change && this.#failures === 0)) return;
    const since = this.#change;
    this.#change = change;
    this.running = this.#run(isDue ? undefined : since).finally(() => {
      this.running = undefined;
    });
  }

  /** With `since`, it runs only if a node has been changed here after that value of the change counter. */
  async #run(since?: number): Promise<void> {
    const scope: SyncScope = since === undefined || this.#isHeld ? "both" : "push";
    const { site, log } = this.context;
    const { name, siteId, pollSeconds } = this.connection;
    const started = performance.now();
    let warnings: string[];
    try {
      if (since !== undefined && !(await hasUnsentChanges(site.db, siteId, since))) return;
      if (scope === "both")
        await site.db.transaction(() =>
          site.db.repository(ConnectionEntity).update({ site: siteId }, { wanted: 0 }),
        );
      const { steps, notices, problems, failure } = await syncNamedConnection(site, name, {
        scope,
        signal: this.signal,
      });
      if (steps.length > 0) log.info({ connection: name }, `Connection ${name}: ${steps.length} synced.`);
      warnings = [...notices, ...problems, ...(failure ? [failure] : [])].map(
        (it) => `${it.item}: ${it.message}`,
      );
      this.#isHeld = problems.some(({ code }) => code === "deletions-held");
      this.#failures = failure ? this.#failures + 1 : 0;
    } catch (error) {
      warnings = this.signal.aborted ? [] : [`${name}: not synced: ${errorMessage(error)}`];
      this.#failures++;
    }
    for (const warning of warnings) if (!this.#logged.has(warning)) log.warn({ connection: name }, warning);
    this.#logged = new Set(scope === "both" ? warnings : [...this.#logged, ...warnings]);
    const now = performance.now();
    if (scope === "both") this.#nextPoll = now + pollPause(pollSeconds, now - started, this.#failures);
  }
}

async function pollConnections(context: ServerContext, signal: AbortSignal): Promise<void> {
  const { site } = context;
  const pollers = new Map<string, ConnectionPoller>();
  const tick = async (connections: Connection[]): Promise<void> => {
    const wanted = await site.db.repository(ConnectionEntity).findBy({ wanted: 1 });
    const change = await site.nodes.lastChange();
    for (const connection of connections) {
      const key = JSON.stringify(connection);
      const poller = pollers.get(key) ?? new ConnectionPoller(context, connection, signal);
      pollers.set(key, poller);
      poller.tick(
        change,
        wanted.some((row) => row.site === connection.siteId),
      );
    }
  };
  while (!signal.aborted) {
    const connections = connectionsOf(site);
    // The server's monitor reports a database that is down.
    if (connections.length > 0) await tick(connections).catch(() => undefined);
    await sleep(TICK_MS, undefined, { signal }).catch(() => undefined);
  }
  await Promise.all([...pollers.values()].map(({ running }) => running));
}

export async function serveConnections(_app: FastifyInstance, context: ServerContext): Promise<void> {
  if (!context.site.offprint) return;
  context.leaderTasks.push(async () => {
    const stop = new AbortController();
    const polling = pollConnections(context, stop.signal);
    return () => {
      stop.abort();
      return polling;
    };
  });
}
