import { accessSync, constants } from "node:fs";
import { type DatabaseFault, REMEDIES } from "../database/index.ts";
import type { Site, SiteFolder } from "../features/index.ts";
import type { Monitor } from "./monitor.ts";

export interface Health {
  /** `degraded`: visitors get pages, but something needs a person. */
  status: "starting" | "ok" | "degraded" | "down";
  database: "ok" | "unreachable" | DatabaseFault | "off";
  archive: "ok" | "unwritable" | "missing" | "off";
  mode?: string;
  /** What to do about a database that is damaged or takes no writes. */
  remedy?: string;
  /** Whether this is the process that watches the archive. */
  watching: boolean;
}

function can(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

async function archiveHealth(
  folder: SiteFolder,
  site: Site | undefined,
  canQuery: boolean,
): Promise<Health["archive"]> {
  if (site && !site.offprint) return "off";
  if (!can(folder.archiveDir(), constants.R_OK)) return "missing";
  const reports = canQuery ? await site?.offprint?.reports().catch(() => []) : [];
  const isWritable =
    can(folder.archiveDir(), constants.W_OK) && !reports?.some(({ state }) => state === "unwritten");
  return !site || isWritable ? "ok" : "unwritable";
}

/** Names no path and quotes no error, since anyone may ask. */
export async function healthOf(
  folder: SiteFolder,
  site: Site | undefined,
  monitor: Monitor,
  { ready, leading }: { ready: boolean; leading: boolean },
): Promise<Health> {
  const answers = await monitor.checkDatabase();
  const archive = await archiveHealth(folder, site, answers);
  const fault = monitor.faults?.fault;
  const database = !site ? "off" : (fault ?? (answers ? "ok" : "unreachable"));
  const canServe = answers || archive === "ok" || archive === "unwritable";
  const isWell = (database === "ok" || database === "off") && (archive === "ok" || archive === "off");
  const status = !ready ? "starting" : !canServe ? "down" : isWell ? "ok" : "degraded";
  return {
    status,
    database,
    archive,
    mode: site?.offprint?.options.mode,
    remedy: fault && REMEDIES[fault],
    watching: leading && site?.offprint !== undefined,
  };
}
