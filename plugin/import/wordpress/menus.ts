import type { MenuEntry, SiteProfile } from "../../core/index.ts";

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
    children.set(parent, [...(children.get(parent) ?? []), node]);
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

/**
 * Menus that show a site's public pages in their order, as WordPress does where no menu is set. Each page with
 * children gets a menu for its part of the site.
 */
export function pageMenus(pages: MenuNode[]): Pick<SiteProfile, "menu" | "sectionMenus"> {
  const tree = menuTree(pages);
  const sectionMenus = tree.flatMap((entry) =>
    entry.path && entry.children ? { paths: [entry.path], menu: [entry] } : [],
  );
  const isUseful = tree.length <= MAX_TOP_PAGES ? pages.length > 0 : pages.some(({ order }) => order !== 0);
  return {
    ...(isUseful && { menu: tree.slice(0, MAX_TOP_PAGES) }),
    ...(sectionMenus.length > 0 && { sectionMenus }),
  };
}
