import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { canonicalPath } from "../../../plugin/format/index.ts";
import type { Site } from "../site.ts";
import { type LegacySource, legacySettings } from "./settings.ts";

type Parts = Pick<Site, "dir" | "settings">;

/** Holds what can be made again from the folders. */
export const cacheOf = ({ dir }: Pick<Site, "dir">): string => join(dir, "data", "legacy");

const flagFile = (site: Parts): string => join(cacheOf(site), "flag.json");

/** The `managedBy` of a folder's nodes. */
export function managerOf({ prefix = "" }: LegacySource): string {
  return `legacy:${canonicalPath(prefix)}`;
}

/** Leaves word of a server's `--legacy` flag for other commands, since its pages are in the database. */
export function rememberFlag(site: Parts): void {
  const file = flagFile(site);
  if (!site.settings.overriddenBy("legacy")) return void rmSync(file, { force: true });
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify(site.settings.current.legacy));
}

/** The folders served in place: that of the last `serve`, if it had `--legacy`, or else those in the settings. */
export function servedFolders(site: Parts): LegacySource[] {
  const { settings } = site;
  if (settings.overriddenBy("legacy") || !existsSync(flagFile(site))) return settings.current.legacy;
  try {
    return legacySettings.legacy.parse(JSON.parse(readFileSync(flagFile(site), "utf8")));
  } catch {
    return settings.current.legacy; // A server is writing it just now, or died doing so.
  }
}
