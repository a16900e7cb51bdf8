import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { canonicalPath } from "../../../plugin/format/index.ts";
import type { SiteFolder } from "../site.ts";
import { type LegacySource, legacySettings } from "./settings.ts";

export const legacyCacheFolder = ({ dir }: SiteFolder): string => join(dir, "data", "legacy");

const flagFile = (site: SiteFolder): string => join(legacyCacheFolder(site), "flag.json");

/** The `managedBy` of a folder's nodes. */
export function legacyManagedBy({ prefix = "" }: LegacySource): string {
  return `legacy:${canonicalPath(prefix)}`;
}

/** Saves a server's `--legacy` flag for other commands, which would otherwise remove its pages from the database. */
export function saveLegacyFlag(site: SiteFolder): void {
  const file = flagFile(site);
  if (!site.settings.overriddenBy("legacy")) return void rmSync(file, { force: true });
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify(site.settings.current.legacy));
}

/** The folders served in place: that of the last `serve`, if it had `--legacy`, or else those in the settings. */
export function servedLegacyFolders(site: SiteFolder): LegacySource[] {
  const { settings } = site;
  if (settings.overriddenBy("legacy") || !existsSync(flagFile(site))) return settings.current.legacy;
  try {
    return legacySettings.legacy.parse(JSON.parse(readFileSync(flagFile(site), "utf8")));
  } catch {
    return settings.current.legacy; // A server is writing it just now, or died doing so.
  }
}
