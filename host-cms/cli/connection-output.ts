/** What `connect`, `sync` and `status` share when they run a connection. */
import type { ConnectionStep, RemoteProgress } from "../../plugin/hosts/index.ts";
import type { Problem } from "../../plugin/index.ts";
import {
  type ConnectionResult,
  connectionsOf,
  loadAdapter,
  rememberSecret,
  secretOf,
  syncNamedConnection,
} from "../features/connections/index.ts";
import type { Site } from "../features/index.ts";
import { progressBar, warn } from "./output.ts";
import { canPrompt, promptForSecret } from "./secret-prompt.ts";

const PAST_TENSE: Record<ConnectionStep["action"], string> = {
  add: "added from",
  pull: "updated from",
  merge: "merged with",
  trash: "trashed as in",
  post: "created in",
  push: "sent to",
  remove: "trashed in",
};

export function connectionProgress(name: string) {
  return {
    onProgress: ({ what, done, total }: RemoteProgress) => progressBar(`${name}: ${what}`, done, total),
    onWait: () => warn(`${name}: waiting for another sync of this connection to end.`),
  };
}

export function connectionStepLines({ name, steps }: ConnectionResult): string[] {
  return steps.map(
    ({ action, item, reason, conflict }) =>
      `${action.padEnd(6)} ${item} (${name}): ${reason}${conflict ? "; a conflict is recorded" : ""}`,
  );
}

export function connectionCounts({
  name,
  steps,
  uploads,
}: ConnectionResult): [what: string, count: number][] {
  const counts = Object.entries(PAST_TENSE).map(([action, done]): [string, number] => [
    `${done} ${name}`,
    steps.filter((step) => step.action === action).length,
  ]);
  return [...counts, [`upload${uploads === 1 ? "" : "s"} copied from ${name}`, uploads]];
}

export function connectionProblems({ problems, failure }: ConnectionResult): Problem[] {
  return failure ? [...problems, failure] : problems;
}

/** Leaves out those that are among the `problems`, as a file that could not be written is. */
export function connectionNotices(
  { notices, fileNotices }: ConnectionResult,
  problems: Problem[],
): Problem[] {
  const keyOf = ({ item, message }: Problem): string => `${item}: ${message}`;
  const unique = new Map([...notices, ...fileNotices].map((notice) => [keyOf(notice), notice]));
  for (const problem of problems) unique.delete(keyOf(problem));
  return [...unique.values()];
}

/** On a terminal, asks for each secret that the environment lacks. */
export async function askForMissingSecrets(site: Site): Promise<void> {
  for (const connection of canPrompt() ? connectionsOf(site) : []) {
    if (secretOf(site, connection)) continue;
    const { secretHint } = await loadAdapter(connection.kind);
    const question = `${connection.secretEnv} is not set. For ${connection.url}, enter ${secretHint}`;
    rememberSecret(site, connection, await promptForSecret(question));
  }
}

export async function syncAllConnections(site: Site, options: { dryRun: boolean; confirmDeletes?: boolean }) {
  const results: ConnectionResult[] = [];
  for (const { name } of connectionsOf(site))
    results.push(await syncNamedConnection(site, name, { ...options, ...connectionProgress(name) }));
  return results;
}
