import type { MenuItem, SectionMenu } from "../../plugin/core/index.ts";
import { canonicalPath, urlOfPath } from "../../plugin/format/index.ts";
import type { Node } from "../../plugin/index.ts";
import type { PublicCatalogue } from "./catalogue.ts";
import { createMenuResolver, titleOfPath } from "./menu-links.ts";
import { nameOfPathSegment, termAtPath } from "./term-paths.ts";
import type { MenuLink, SectionLinks, SiteWideData } from "./theme.ts";

const MAX_ITEMS = 8;
const MAX_FOLDERS = 6;
const MAX_TITLE_LENGTH = 30;

export { titleOfPath };

/** The top-level folders, and then the oldest top-level pages. */
async function automaticMenu(catalogue: PublicCatalogue): Promise<MenuLink[]> {
  const found = [...(await catalogue.folders(MAX_FOLDERS)), ...(await catalogue.topPages(MAX_ITEMS + 1))];
  const paths = [...new Set(found)]
    .filter((path) => path !== "index" && !/^(?:api|files|node|page)$/.test(path))
    .slice(0, MAX_ITEMS);
  const titles = await catalogue.titles(paths);
  const all = [...titles.values()];
  return paths.map((path) => {
    const title = titles.get(path);
    // A title that is long or occurs twice gives way to the last part of the path.
    const fits = title && title.length <= MAX_TITLE_LENGTH && all.indexOf(title) === all.lastIndexOf(title);
    return { title: fits ? title : titleOfPath(path), url: urlOfPath(path) };
  });
}

export async function isListPath(catalogue: PublicCatalogue, path: string): Promise<boolean> {
  const term = termAtPath(path);
  if (term && (await catalogue.count({ term })) > 0) return true;
  if ((await catalogue.count({ folder: path })) > 0) return true;
  return !term && (await catalogue.terms(nameOfPathSegment(path))).length > 0;
}

/** A section's label is often the title of its first page, so it is hidden like an entry for that page. */
function headingOf({ label, paths: [first] }: SectionMenu): MenuItem[] {
  return label && first !== undefined ? [{ label, url: urlOfPath(canonicalPath(first) || "index") }] : [];
}

/** The menus of the settings, without what visitors may not see. With nothing left to show, the menu is automatic. */
export async function buildMenus(
  catalogue: PublicCatalogue,
  { menu, sectionMenus = [], baseUrl }: { menu?: MenuItem[]; sectionMenus?: SectionMenu[]; baseUrl?: string },
): Promise<Pick<SiteWideData, "menu" | "sections">> {
  const items = [
    ...(menu ?? []),
    ...sectionMenus.flatMap((section) => [...headingOf(section), ...section.menu]),
  ];
  const resolve = items.length > 0 ? await createMenuResolver(catalogue, items, baseUrl) : () => [];
  const chosen = resolve(menu ?? []);
  const sections = sectionMenus.map((section) => ({
    title: section.paths.length > 0 ? resolve(headingOf(section))[0]?.title : section.label,
    paths: section.paths.map((path) => canonicalPath(path) || "index"),
    menu: resolve(section.menu),
  }));
  return {
    menu: chosen.length > 0 || menu?.length === 0 ? chosen : await automaticMenu(catalogue),
    sections: sections.filter((section) => section.menu.length > 0),
  };
}

const sectionIndexes = new WeakMap<SectionLinks[], Map<string, SectionLinks>>();

/** The section that names a page, even by a former alias, or else the nearest folder above it. */
export function sectionAt(sections: SectionLinks[], url: string, node?: Node): SectionLinks | undefined {
  if (sections.length === 0 || url === "") return undefined;
  const byPath =
    sectionIndexes.get(sections) ??
    new Map(sections.toReversed().flatMap((section) => section.paths.map((path) => [path, section])));
  sectionIndexes.set(sections, byPath);
  const parts = (canonicalPath(url) || "index").split("/");
  const [own = "", ...folders] = parts.map((_, up) => parts.slice(0, parts.length - up).join("/"));
  return [own, ...(node?.formerAliases ?? []), ...folders].map((path) => byPath.get(path)).find(Boolean);
}

export function linksInMenu(menu: MenuLink[]): MenuLink[] {
  return menu.flatMap((link) => [link, ...linksInMenu(link.children ?? [])]);
}

/** The URLs on this site that any of its menus links to. */
export function menuUrls({ menu, sections }: SiteWideData): string[] {
  const links = [menu, ...sections.map((section) => section.menu)].flatMap(linksInMenu);
  return links.flatMap(({ url }) => (/^\/(?!\/)/.test(url) ? url.replace(/#.*/s, "") : []));
}
