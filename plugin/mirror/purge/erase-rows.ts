/** The ledger's side of a purge. It covers every archive folder that the database has known. */
import type { Sql } from "../../core/index.ts";
import { caseFoldedPath } from "../../format/index.ts";
import type { ActivityEvent } from "../ledger/activity.ts";
import type { ArchiveTraces, PurgeArchive } from "./find-files.ts";
import type { PurgeTarget } from "./ownership.ts";
import type { Redactor } from "./redact.ts";

/** Resolved conflicts count too, since they hold both sides. */
export async function countConflicts(sql: Sql, uuids: string[]): Promise<number> {
  return (await sql.query("SELECT id FROM offprint_conflicts WHERE uuid IN (?)", [uuids])).length;
}

/** The names of the archive folders that were in use before, and have a file of one of these nodes. */
export async function otherArchiveNames({ sql, name }: PurgeArchive, uuids: string[]): Promise<string[]> {
  const select = "SELECT DISTINCT folder FROM offprint_files WHERE folder <> ? AND uuid IN (?)";
  return (await sql.query<{ folder: string }>(select, [name, uuids])).map(({ folder }) => folder);
}

/** `erased` are the paths of the files that went, or that were missing already. Needs a transaction. */
export async function eraseFromLedger(
  sql: Sql,
  targets: PurgeTarget[],
  { isTargetsFile }: ArchiveTraces,
  erased: string[],
): Promise<void> {
  const [uuids, ids] = [targets.map(({ uuid }) => uuid), targets.map(({ id }) => id)];
  for (const table of ["files", "readings", "reports", "conflicts"])
    await sql.query(`DELETE FROM offprint_${table} WHERE uuid IN (?)`, [uuids]);
  await sql.query("DELETE FROM offprint_links WHERE node IN (?)", [ids]);

  // This note may name a changed source or upload. Without it, the next run only checks more files.
  await sql.query("DELETE FROM offprint_notes WHERE name = 'side-files' AND value NOT LIKE '%[]%'");

  // Another page's report or event may name the page too, as in "its alias is that of team.htm".
  const [paths, idSet] = [new Set(erased.map(caseFoldedPath)), new Set(ids)];
  const sitePaths = new Set(targets.flatMap((target) => [...target.sitePaths]));
  const isTrace = (path: string) =>
    paths.has(caseFoldedPath(path)) || (/\.x?html?$/i.test(path) && isTargetsFile(path));
  const isAbout = ({ file, message }: Pick<ActivityEvent, "file" | "message">): boolean =>
    isTrace(file) ||
    (message.match(/[^\s",;:()]*\.x?html?\b/gi) ?? []).some(isTrace) ||
    [...message.matchAll(/"([^"]+)"/g)].some(([, quoted = ""]) => sitePaths.has(quoted));
  const reports = await sql.query<{ file: string; message: string }>(
    "SELECT file, message FROM offprint_reports",
  );
  await sql.query("DELETE FROM offprint_reports WHERE file IN (?)", [
    reports.filter(isAbout).map(({ file }) => file),
  ]);
  const events = await sql.query<{ id: number; detail: string }>("SELECT id, detail FROM offprint_events");
  const gone = events.filter(({ detail }) => {
    const event: ActivityEvent = JSON.parse(detail);
    return idSet.has(event.nodeId ?? 0) || isAbout(event);
  });
  await sql.query("DELETE FROM offprint_events WHERE id IN (?)", [gone.map(({ id }) => id)]);
}

/** Redacts the versions of other nodes that conflicts and last reads hold. Needs a transaction. */
export async function redactLedger(sql: Sql, redactors: Map<string, Redactor>): Promise<void> {
  for (const table of ["offprint_conflicts", "offprint_readings"]) {
    const select = `SELECT uuid, detail FROM ${table} WHERE uuid IN (?)`;
    for (const { uuid, detail } of await sql.query<{ uuid: string; detail: string }>(select, [
      [...redactors.keys()],
    ])) {
      const redacted = redactors.get(uuid)?.json(detail) ?? detail;
      if (redacted !== detail)
        await sql.query(`UPDATE ${table} SET detail = ? WHERE uuid = ? AND detail = ?`, [
          redacted,
          uuid,
          detail,
        ]);
    }
  }
}
