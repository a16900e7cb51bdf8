/**
 * What imports and connections have found out about the site, such as its name and menu. It stands in for the
 * settings that the owner has not set, and is kept in the archive, so that it outlives the database.
 */
import { readFileSync } from "node:fs";
import type { MenuItem, SiteProfile } from "../../plugin/core/index.ts";
import { isObject } from "../../plugin/core/index.ts";
import { ConfinedFolder, recordWrittenFile } from "../../plugin/mirror/index.ts";
import { writeFileAtomically } from "./files.ts";
import { generalSettings } from "./general-settings.ts";

export const SITE_PROFILES_FILE = ".offprint/site.json";

const KEYS = [
  "siteName",
  "tagline",
  "language",
  "timeZone",
  "logo",
  "favicon",
  "footer",
  "menu",
  "sectionMenus",
] as const satisfies (keyof SiteProfile)[];

/** `source` says where a profile came from, such as `html:` or `connection:blog`. */
export interface StoredSiteProfile extends SiteProfile {
  source: string;
}

/** Leaves out the values that are empty, or that would not be valid as settings. */
export function validSiteProfile(given: SiteProfile): SiteProfile {
  return Object.fromEntries(
    KEYS.flatMap((key) => {
      const value = given[key] && generalSettings[key].safeParse(given[key]).data;
      return value?.length ? [[key, value]] : [];
    }),
  );
}

let lastRead: { text: string; profiles: StoredSiteProfile[] } | undefined;

/** The oldest first. A damaged file counts as none, since the site works without it and an import writes it again. */
export function readSiteProfiles(archive: string): StoredSiteProfile[] {
  try {
    const folder = new ConfinedFolder(archive);
    if (!folder.stat(SITE_PROFILES_FILE)?.isFile()) return [];
    const text = readFileSync(folder.resolve(SITE_PROFILES_FILE), "utf8").replace(/^\uFEFF/, "");
    if (lastRead?.text === text) return lastRead.profiles;
    const profiles = (JSON.parse(text).profiles as unknown[])
      .filter(isObject)
      .map((profile) => ({ source: String(profile.source), ...validSiteProfile(profile) }));
    lastRead = { text, profiles };
    return profiles;
  } catch {
    return [];
  }
}

export function writeSiteProfiles(archive: string, profiles: StoredSiteProfile[]): void {
  const file = new ConfinedFolder(archive).resolve(SITE_PROFILES_FILE, { create: true });
  const text = `${JSON.stringify({ version: 1, profiles }, null, 2)}\n`;
  writeFileAtomically(file, text, { flush: true });
  recordWrittenFile(archive, SITE_PROFILES_FILE, text);
}

function targetOf(item: MenuItem): string | undefined {
  return typeof item === "string" ? item : (item.path ?? item.url ?? item.label);
}

/** The first profile decides, so that a second import renames nothing. Later menus add their new entries. */
export function mergeSiteProfiles(profiles: StoredSiteProfile[]): SiteProfile {
  const { source: _source, ...merged }: Partial<StoredSiteProfile> = Object.assign(
    {},
    ...profiles.toReversed(),
  );
  const menu: MenuItem[] = [];
  for (const profile of profiles) {
    const known = new Set(menu.map(targetOf));
    menu.push(...(profile.menu ?? []).filter((item) => !known.has(targetOf(item))));
  }
  const sectionMenus = profiles.flatMap((profile) => profile.sectionMenus ?? []);
  return { ...merged, ...(merged.menu && { menu }), ...(merged.sectionMenus && { sectionMenus }) };
}
