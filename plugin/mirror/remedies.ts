import type { Conflict } from "./ledger/conflicts.ts";

/**
 * How messages name each action that fixes a problem, as in "Run ... to read it." A host with commands or
 * buttons of its own gives their names in the `remedies` option.
 */
export type Remedies = typeof LIBRARY_REMEDIES;

export const LIBRARY_REMEDIES = {
  sync: "sync()",
  syncAggressive: 'sync({ mode: "aggressive" })',
  syncNewer: 'sync({ mode: "newer" })',
  confirmDeletes: "sync({ confirmDeletes: true })",
  export: "export()",
  restore: "restore()",
  repair: "verify({ repair: true })",
  accept: "verify({ accept: true })",
  conflicts: "conflicts()",
};

/** What to say of a conflict, when it is recorded and for as long as it is open. */
export function conflictMessage(
  { id, overlaps, live, connection }: Pick<Conflict, "id" | "overlaps" | "live" | "connection">,
  remedies: Pick<Remedies, "conflicts">,
): string {
  const sides = connection ? `this site and ${connection}` : "the file and the CMS";
  const [cms, file] = connection
    ? [`version in ${connection}`, "local version"]
    : ["CMS's version", "file's version"];
  return `conflict ${id}: ${sides} disagree on ${overlaps.join(", ")}. The ${live === "cms" ? cms : file} is live and both are kept. See ${remedies.conflicts}.`;
}

/** For a file that the database cannot write again, such as an upload. */
export function backupRemedy({ repair }: Remedies): string {
  return `Put it back from a backup, or run ${repair} on the site to look for a good copy`;
}
