/** Reads and writes one menu in the settings: the main one, or that of a section. */
import { hashOf, type MenuItem, type SectionMenu } from "../../../plugin/core/index.ts";
import { canonicalPath } from "../../../plugin/format/index.ts";
import type { ServerContext } from "../server-context.ts";
import type { Site } from "../site.ts";
import type { CheckedRow } from "./check.ts";
import { menuOfRows } from "./rows.ts";

/** Which menu a form is for. Sections have no names, and others may add or remove some while the form is open. */
export interface MenuPlace {
  /** The index in `sectionMenus`. Undefined for the main menu. */
  section?: number;
  /** The `version` and the first path that the section had when the form was made. */
  version?: string;
  firstPath?: string;
}

export interface EditedMenu extends SectionMenu {
  /** Undefined for the main menu, and -1 for a section that is not stored. */
  section?: number;
  source: "own" | "imported" | "automatic";
  /** Changes with the stored menu, and with nothing else. */
  version: string;
}

const versionOf = (stored: unknown): string => hashOf(JSON.stringify(stored ?? null)).slice(0, 16);

function indexOfSection(sections: SectionMenu[], { section = -1, version, firstPath }: MenuPlace): number {
  if (section < 0 || version === undefined) return section in sections ? section : -1;
  const same = sections.findIndex((each) => versionOf(each) === version);
  return same >= 0 ? same : sections.findIndex(({ paths }) => paths[0] === firstPath);
}

function storedMenu({ settings }: Site, place: MenuPlace): EditedMenu {
  const { menu, sectionMenus = [] } = settings.current;
  if (place.section === undefined) {
    const source = settings.isStored("menu") ? "own" : menu ? "imported" : "automatic";
    return { menu: menu ?? [], paths: [], source, version: versionOf(menu) };
  }
  const section = indexOfSection(sectionMenus, place);
  const stored = sectionMenus[section];
  return { menu: [], paths: [], ...stored, section, source: "own", version: versionOf(stored) };
}

/** The menu as it is now. An automatic one is given as visitors see it, to start from. */
export async function editedMenu({ site, pages }: ServerContext, place: MenuPlace): Promise<EditedMenu> {
  // Another server may have saved within the last second. If the file is invalid, the save will say so.
  await site.settings.reload().catch(() => undefined);
  const edited = storedMenu(site, place);
  if (edited.source !== "automatic") return edited;
  const links = (await pages.frame()).menu;
  const titles = await pages.options.catalogue.titles(links.map(({ url }) => canonicalPath(url)));
  const menu = links.map(({ title, url }): MenuItem => {
    const path = canonicalPath(url);
    return (titles.get(path) ?? title) === title ? { path } : { label: title, path };
  });
  return { ...edited, menu };
}

/**
 * Stores a menu, or removes it if `changed` is undefined. Returns false, and changes nothing, if the stored one is no
 * longer at `place.version`. The transaction is the lock that all servers share.
 */
export function saveMenu(
  site: Site,
  place: MenuPlace,
  changed?: Omit<SectionMenu, "menu"> & { rows: CheckedRow[] },
): Promise<boolean> {
  return site.db.transaction(async () => {
    await site.settings.reload();
    const { section, version } = storedMenu(site, place);
    if (version !== place.version) return false;
    const menu = changed && menuOfRows(changed.rows);
    if (section === undefined) await site.settings.update({ menu });
    else {
      const all = site.settings.current.sectionMenus ?? [];
      const own = changed && menu ? [{ label: changed.label, paths: changed.paths, menu }] : [];
      await site.settings.update({
        sectionMenus: section < 0 ? [...all, ...own] : all.toSpliced(section, 1, ...own),
      });
    }
    return true;
  });
}
