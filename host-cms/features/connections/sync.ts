/** Syncs a connection, and records how that went for the admin pages. */
import { isoTimestamp, problemFromError } from "../../../plugin/core/index.ts";
import {
  type ConnectionOutcome,
  type ConnectionRun,
  type RemoteSite,
  type SyncScope,
  syncConnection,
} from "../../../plugin/hosts/index.ts";
import { OffprintError, type Problem } from "../../../plugin/index.ts";
import { ConnectionEntity } from "../../database/index.ts";
import { offerSiteProfile } from "../import/index.ts";
import { requireMirror } from "../mirror/index.ts";
import type { Site } from "../site.ts";
import { type ConnectionOptions, connectionNamed, emptyOutcome, withConnection } from "./open.ts";
import { type Connection, connectionsOf } from "./settings.ts";

/** A run with more steps than this adds one line to the activity log, and not one for each. */
const STEPS_LOGGED = 20;
const PROBLEMS_STORED = 50;
/** The problems that every run finds anew. */
const SEND_CODES = ["unsent", "one-way", "remote-refused"];

export interface ConnectionResult extends ConnectionOutcome {
  name: string;
  /** Absent if the login failed. */
  remoteSite?: RemoteSite;
  /** The posts that have a node. */
  posts: number;
  /** What the mirror said as it wrote the files, such as that it kept a copy of one. */
  fileNotices: Problem[];
  /** What ended the run early. */
  failure?: Problem;
}

/** How a connection stood after its last run. */
export interface LastRun extends Pick<ConnectionResult, "posts" | "problems" | "failure"> {
  at: string;
  /** When a run last got through the whole list. */
  pulledAt?: string;
}

export interface ConnectionStatus extends Connection {
  lastRun?: LastRun;
}

export async function connectionStatuses(site: Site): Promise<ConnectionStatus[]> {
  const connections = connectionsOf(site);
  const rows = connections.length > 0 ? await site.db.repository(ConnectionEntity).find() : [];
  return connections.map((connection) => {
    const row = rows.find((other) => other.site === connection.siteId);
    return {
      ...connection,
      lastRun: row?.last_run ? JSON.parse(row.last_run) : undefined,
    };
  });
}

async function recordResult(site: Site, result: ConnectionResult, scope: SyncScope): Promise<void> {
  const { name, steps, notices, failure } = result;
  const before = (await connectionStatuses(site)).find((status) => status.name === name);
  if (!before) return;
  const [at, hasListed] = [isoTimestamp(), scope !== "push" && !failure];
  // A run that did not list the posts knows nothing of the problems that the list showed.
  const earlier =
    scope === "push" ? (before.lastRun?.problems ?? []).filter(({ code }) => !SEND_CODES.includes(code)) : [];
  const problems = new Map(
    [...earlier, ...result.problems].map((problem) => [JSON.stringify(problem), problem]),
  );
  const lastRun: LastRun = {
    at,
    pulledAt: hasListed ? at : before.lastRun?.pulledAt,
    posts: failure ? (before.lastRun?.posts ?? 0) : result.posts,
    problems: [...problems.values()].slice(0, PROBLEMS_STORED),
    failure,
  };
  const summary = {
    kind: "pull",
    file: name,
    message: `${steps.length} pages were synced`,
    attention: false,
  };
  const events = steps.map(({ action, item, nodeId, reason, conflict = false }) => {
    return { kind: action, file: item, nodeId, message: `${reason} (${name})`, attention: conflict };
  });
  await site.db.transaction(async () => {
    await site.db
      .repository(ConnectionEntity)
      .update({ site: before.siteId }, { last_run: JSON.stringify(lastRun) });
    await requireMirror(site).recordActivity([
      ...(steps.length > STEPS_LOGGED ? [summary] : events),
      ...notices.map(({ code, item, message }) => ({ kind: code, file: item, message, attention: true })),
    ]);
  });
}

/** A connection without a prefix is the whole site, and so gives it its name. */
async function offerProfile(site: Site, run: ConnectionRun, { title, language, profile }: RemoteSite) {
  if (run.prefix !== "" || run.dryRun) return;

  const offered = { siteName: title || undefined, language, ...profile };
  const problem = await offerSiteProfile(site, `connection:${run.name}`, offered);
  run.outcome.notices.push(...[problem ?? []].flat());
}

/** A failure that a person can fix, such as a wrong password, is part of the result. What was done before it stays. */
export async function syncNamedConnection(
  site: Site,
  name: string,
  { scope = "both", ...options }: ConnectionOptions & { scope?: SyncScope } = {},
): Promise<ConnectionResult> {
  const result: ConnectionResult = {
    name: connectionNamed(site, name).name,
    posts: 0,
    fileNotices: [],
    ...emptyOutcome(),
  };
  const fileNotices: Problem[][] = [];
  try {
    await withConnection(
      site,
      name,
      { ...options, outcome: result, fileNotices },
      async (run, remoteSite) => {
        result.remoteSite = remoteSite;
        await offerProfile(site, run, remoteSite);
        await syncConnection(run, scope);
        // A write may have changed the site's menu, and the next sync is to find nothing to do.
        const hasWritten = result.steps.some(({ action }) => ["post", "push", "remove"].includes(action));
        if (hasWritten && scope === "both" && !run.dryRun)
          await offerProfile(site, run, await run.remote.check());
        result.posts = run.states.all().filter(({ status }) => status === "live").length;
      },
    );
  } catch (error) {
    if (!(error instanceof OffprintError) || options.signal?.aborted) throw error;
    result.failure = problemFromError(name, error);
  }
  if (options.dryRun) return result;
  result.fileNotices = fileNotices.flat();
  if (result.steps.length > 0) await requireMirror(site).updateLinks();
  await recordResult(site, result, scope);
  return result;
}
