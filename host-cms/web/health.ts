import { accessSync, constants } from "node:fs";
import { DATABASE_REMEDIES, type DatabaseFault } from "../database/index.ts";
import type { Site, SiteFolder } from "../features/index.ts";
import type { ServerMonitor } from "./monitor.ts";

export interface HealthReport {
  /** `degraded` means that visitors get pages, but an administrator has something to fix. */
  status: "starting" | "ok" | "degraded" | "down";
  database: "ok" | "unreachable" | DatabaseFault | "off";
  archive: "ok" | "unwritable" | "missing" | "off";
  mode?: string;
  /** What to do about a database that is damaged or takes no writes. */
  remedy?: string;
  /** Whether this is the process that watches the archive. */
  watching: boolean;
}

function canAccess(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

async function archiveHealth(folder: SiteFolder, site: Site | undefined, canQuery: boolean) {
  if (site && !site.offprint) return "off";
  if (!canAccess(folder.archiveDir(), constants.R_OK)) return "missing";
  const reports = canQuery ? await site?.offprint?.reports().catch(() => []) : [];
  const isWritable =
    canAccess(folder.archiveDir(), constants.W_OK) && !reports?.some(({ state }) => state === "unwritten");
  return !site || isWritable ? "ok" : "unwritable";
}

/** The answer of /healthz. It holds no file path or error text, since the route needs no login. */
export async function checkHealth(
  folder: SiteFolder,
  site: Site | undefined,
  monitor: ServerMonitor,
  { ready, leading }: { ready: boolean; leading: boolean },
): Promise<HealthReport> {
  const isReachable = await monitor.checkDatabase();
  const archive = await archiveHealth(folder, site, isReachable);
  const fault = monitor.faults?.fault;
  const database = !site ? "off" : (fault ?? (isReachable ? "ok" : "unreachable"));
  const canServe = isReachable || archive === "ok" || archive === "unwritable";
  const isHealthy = (database === "ok" || database === "off") && (archive === "ok" || archive === "off");
  const status = !ready ? "starting" : !canServe ? "down" : isHealthy ? "ok" : "degraded";
  return {
    status,
    database,
    archive,
    mode: site?.offprint?.options.mode,
    remedy: fault && DATABASE_REMEDIES[fault],
    watching: leading && site?.offprint !== undefined,
  };
}
