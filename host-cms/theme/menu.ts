import type { MenuEntry, MenuItem, SectionMenu } from "../../plugin/core/index.ts";
import { canonicalPath, nodeUrl, UPLOADS_FOLDER, urlOfPath } from "../../plugin/format/index.ts";
import type { Node } from "../../plugin/index.ts";
import type { PublicCatalogue } from "./catalogue.ts";
import { nameOfPathSegment, termAtPath } from "./term-paths.ts";
import type { MenuLink, SectionLinks, SiteWideData } from "./theme.ts";

const MAX_ITEMS = 8;
const MAX_FOLDERS = 6;
const MAX_TITLE_LENGTH = 30;
/** Paths that lead somewhere without a node or a list of their own. */
const BUILT_IN = new RegExp(
  String.raw`^(?:index|search|page/\d+|feed\.xml|sitemap\.xml|${UPLOADS_FOLDER}/.+)$`,
);

/** A heading for a path that has no node: `release-notes` gives "Release notes". */
export function titleOfPath(path: string): string {
  return nameOfPathSegment(path.slice(path.lastIndexOf("/") + 1))
    .replace(/[-_]+/g, " ")
    .replace(/^./u, (first) => first.toUpperCase());
}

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

const entryOf = (item: MenuItem): MenuEntry => (typeof item === "string" ? { path: item } : item);

function entriesIn(menu: MenuItem[]): MenuEntry[] {
  return menu.map(entryOf).flatMap((entry) => [entry, ...entriesIn(entry.children ?? [])]);
}

function sitePathOf({ path, url = "" }: MenuEntry): string | undefined {
  const given = path ?? (/^\/(?!\/)/.test(url) ? url.replace(/[?#].*/s, "") : undefined);
  return given === undefined ? undefined : canonicalPath(given) || "index";
}

export async function isListPath(catalogue: PublicCatalogue, path: string): Promise<boolean> {
  const term = termAtPath(path);
  if (term && (await catalogue.count({ term })) > 0) return true;
  if ((await catalogue.count({ folder: path })) > 0) return true;
  return !term && (await catalogue.terms(nameOfPathSegment(path))).length > 0;
}

/** Looks up all the entries at once. The result turns any menu of them into the links that visitors may see. */
async function createMenuResolver(catalogue: PublicCatalogue, entries: MenuEntry[]) {
  const paths = [...new Set(entries.flatMap((entry) => sitePathOf(entry) ?? []))];
  const pages = await catalogue.pagesAt(paths);
  const titles = await catalogue.titles([...pages.values()].flatMap((page) => page?.alias ?? []));
  const lists = new Set<string>();
  for (const path of paths)
    if (!pages.get(path) && (BUILT_IN.test(path) || (await catalogue.hasListAt(path)))) lists.add(path);

  function linkOf(entry: MenuEntry): MenuLink | undefined {
    const { label, url } = entry;
    const path = sitePathOf(entry);
    if (path === undefined) return url && label ? { title: label, url } : undefined;
    const page = pages.get(path);
    const title = label ?? titles.get(page?.alias ?? "") ?? titleOfPath(path);
    if (page) return { title, url: url ?? nodeUrl(page) };
    // A page rule or a served folder may answer at an unknown path. But a label may be that of a deleted page.
    const mayExist = !pages.has(path) && (!label || url !== undefined);
    const isDraftHome = path === "index" && pages.has(path) && label !== undefined;
    return (lists.has(path) && !isDraftHome) || mayExist ? { title, url: url ?? urlOfPath(path) } : undefined;
  }

  return function resolve(menu: MenuItem[]): MenuLink[] {
    return menu.map(entryOf).flatMap((entry): MenuLink[] => {
      const [link, children] = [linkOf(entry), resolve(entry.children ?? [])];
      if (!children[0]) return link ? [link] : [];
      if (link) return [{ ...link, children }];
      // The children of a hidden page take its place.
      if (entry.path || entry.url || !entry.label) return children;
      return [{ title: entry.label, url: children[0].url, isHeading: true, children }];
    });
  };
}

/** The menus of the settings, without what visitors may not see. With nothing left to show, the menu is automatic. */
export async function buildMenus(
  catalogue: PublicCatalogue,
  { menu, sectionMenus = [] }: { menu?: MenuItem[]; sectionMenus?: SectionMenu[] },
): Promise<Pick<SiteWideData, "menu" | "sections">> {
  const entries = [menu ?? [], ...sectionMenus.map((section) => section.menu)].flatMap(entriesIn);
  const resolve = entries.length > 0 ? await createMenuResolver(catalogue, entries) : () => [];
  const chosen = resolve(menu ?? []);
  const sections = sectionMenus.map(({ label, paths, menu }) => ({
    title: label,
    paths: paths.map((path) => canonicalPath(path) || "index"),
    menu: resolve(menu),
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
