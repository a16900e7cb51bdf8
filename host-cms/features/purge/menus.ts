/** Menu entries hold a page's address, and often its title as their label. */
import { existsSync, readFileSync } from "node:fs";
import type { MenuItem, SiteProfile } from "../../../plugin/core/index.ts";
import { canonicalPath, resolveSiteLink } from "../../../plugin/format/index.ts";
import { decodeNonHtmlText } from "../../../plugin/html/index.ts";
import { readSiteProfiles, SITE_PROFILES_FILE, writeSiteProfiles } from "../../settings/index.ts";
import type { SiteFolder } from "../site.ts";

type Menus = Pick<SiteProfile, "menu" | "sectionMenus">;

function pathOf(item: MenuItem): string | undefined {
  const { path, url } = typeof item === "string" ? { path: item, url: undefined } : item;
  if (path !== undefined) return canonicalPath(path.replace(/#.*/s, "")) || "index";
  return url?.startsWith("/") ? resolveSiteLink(url, null)?.path : undefined;
}

/** The children of a removed entry take its place. */
function withoutEntries(menu: MenuItem[], gone: Set<string>): MenuItem[] {
  return menu.flatMap((item) => {
    const children =
      typeof item === "string" ? undefined : item.children && withoutEntries(item.children, gone);
    if (gone.has(pathOf(item) ?? "")) return children ?? [];
    return typeof item === "string" || !children ? item : { ...item, children };
  });
}

/** The keys that change, with their new values. */
function changedMenus({ menu, sectionMenus }: Menus, gone: Set<string>): Menus {
  const after: Menus = {
    menu: menu && withoutEntries(menu, gone),
    sectionMenus: sectionMenus
      ?.map((section) => {
        const paths = section.paths.filter((path) => !gone.has(canonicalPath(path)));
        return { ...section, paths, menu: withoutEntries(section.menu, gone) };
      })
      .filter(({ paths }, index) => paths.length > 0 || sectionMenus[index]?.paths.length === 0),
  };
  const before = { menu, sectionMenus };
  const changed = (["menu", "sectionMenus"] as const).filter(
    (key) => JSON.stringify(after[key]) !== JSON.stringify(before[key]),
  );
  return Object.fromEntries(changed.map((key) => [key, after[key]]));
}

/** The menus that the owner has set, as against those that an import has offered. */
function ownMenus({ settings }: SiteFolder): Menus {
  const text = existsSync(settings.path) ? decodeNonHtmlText(readFileSync(settings.path)).text : "";
  return text.trim() === "" ? {} : JSON.parse(text);
}

const isEmpty = (menus: Menus): boolean => Object.keys(menus).length === 0;

/** The files whose menus lead to these site paths. */
export function menuFilesNaming(site: SiteFolder, gone: Set<string>): string[] {
  const isOffered = readSiteProfiles(site.archiveDir()).some(
    (profile) => !isEmpty(changedMenus(profile, gone)),
  );
  return [
    ...(isEmpty(changedMenus(ownMenus(site), gone)) ? [] : ["offprint.json"]),
    ...(isOffered ? [`${site.settings.current.archive}/${SITE_PROFILES_FILE}`] : []),
  ];
}

export async function removeMenuEntries(site: SiteFolder, gone: Set<string>): Promise<void> {
  const profiles = readSiteProfiles(site.archiveDir());
  const changes = profiles.map((profile) => changedMenus(profile, gone));
  if (!changes.every(isEmpty))
    writeSiteProfiles(
      site.archiveDir(),
      profiles.map((profile, index) => ({ ...profile, ...changes[index] })),
    );
  const own = changedMenus(ownMenus(site), gone);
  if (!isEmpty(own)) await site.settings.update(own);
  else if (!changes.every(isEmpty)) await site.settings.reload();
  site.settings.saveBackup();
}
