import type { MenuEntry, MenuItem, SiteProfile } from "../../core/index.ts";
import { appendToGroup } from "../maps.ts";

/** A page or a menu item, in the tree that WordPress keeps by ids. */
export interface MenuNode {
  id: string;
  parent: string;
  order: number;
  /** Decides between equal orders. */
  title: string;
  /** Undefined for one that is left out. Its children take its place. */
  entry: MenuEntry | undefined;
}

/** More top-level pages than this would not fit a site's header. */
const MAX_TOP_PAGES = 12;

/** Nests the entries, in WordPress's order. One whose parent is missing goes to the top. */
export function menuTree(nodes: MenuNode[]): MenuEntry[] {
  const ids = new Set(nodes.map(({ id }) => id));
  const children = new Map<string, MenuNode[]>();
  for (const node of nodes.toSorted((a, b) => a.order - b.order || a.title.localeCompare(b.title, "en"))) {
    const parent = ids.has(node.parent) ? node.parent : "top";
    appendToGroup(children, parent, node);
  }
  const below = (parent: string): MenuEntry[] => {
    const found = children.get(parent) ?? [];
    // Each list is used once, so that a circle of parents ends.
    children.delete(parent);
    return found.flatMap(({ id, entry }) => {
      const inner = below(id);
      if (inner.length === 0) return entry?.path || entry?.url ? [entry] : [];
      return entry ? [{ ...entry, children: inner }] : inner;
    });
  };
  return below("top");
}

const pathsIn = (menu: MenuItem[]): (string | undefined)[] =>
  menu.flatMap((item) => (typeof item === "string" ? item : [item.path, ...pathsIn(item.children ?? [])]));

/**
 * Menus that show a site's public pages in their order. Without `chosen`, they are the site's menu, as in WordPress. A
 * page whose children that menu lacks gets a menu for its part of the site.
 */
export function pageMenus(
  pages: MenuNode[],
  chosen?: MenuEntry[],
): Pick<SiteProfile, "menu" | "sectionMenus"> {
  const tree = menuTree(pages).sort(
    (one, other) => Number(other.path === "index") - Number(one.path === "index"),
  );
  const isUseful = tree.length <= MAX_TOP_PAGES ? pages.length > 0 : pages.some(({ order }) => order !== 0);
  const menu = chosen ?? (isUseful ? tree.slice(0, MAX_TOP_PAGES) : undefined);
  const listed = new Set(pathsIn(menu ?? []));
  const sectionMenus = tree.flatMap((entry) =>
    entry.path && pathsIn(entry.children ?? []).some((path) => !listed.has(path))
      ? { paths: [entry.path], menu: [entry] }
      : [],
  );
  return { ...(menu && { menu }), ...(sectionMenus.length > 0 && { sectionMenus }) };
}
