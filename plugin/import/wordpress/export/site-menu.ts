import type { MenuEntry, SiteProfile } from "../../../core/index.ts";
import { canonicalPath } from "../../../format/index.ts";
import { plainTitle } from "../../plain-text.ts";
import type { PostAliases } from "../aliases.ts";
import { blockSettings, DELIMITER } from "../blocks.ts";
import type { WxrIndex } from "../export-index.ts";
import { type MenuNode, menuTree, pageMenus } from "../menus.ts";
import { termPathOf } from "./old-lists.ts";

/** An item of a classic menu. */
export interface WxrMenuItem {
  id: string;
  menu: string;
  parent: string;
  order: number;
  label: string;
  /** `post_type`, `taxonomy` or `custom`. */
  kind: string;
  /** The id of its post or term. */
  target: string;
  url: string;
}

type Relink = (url: string) => string;

function entryAt(url: string, label: string, relink: Relink): MenuEntry {
  const local = relink(url);
  if (/^#?$/.test(url)) return { label };
  const isPage = /^\/(?!\/|files\/)[^?#]*$/.test(local);
  return isPage ? { label, path: canonicalPath(local) || "index" } : { label, url: local };
}

function classicMenus(index: WxrIndex, aliases: PostAliases, relink: Relink): Map<string, MenuEntry[]> {
  const posts = new Map([...index.posts.values()].map((post) => [post.id, post]));
  const entryOf = ({ kind, target, label, url }: WxrMenuItem): MenuEntry | undefined => {
    const [post, term] = [posts.get(target), index.terms.find(({ id }) => id === target)];
    if (kind === "taxonomy") return term && { label: label || term.name, path: termPathOf(term) };
    if (kind !== "post_type") return label ? entryAt(url, label, relink) : undefined;
    const path = post?.isPublic && aliases.byPost.get(post)?.alias;
    return path ? { ...(label && { label }), path } : undefined;
  };
  const treeOf = (name: string) =>
    menuTree(
      index.menuItems
        .filter(({ menu }) => menu === name)
        .map((item) => ({ ...item, title: "", entry: entryOf(item) })),
    );
  return new Map([...new Set(index.menuItems.map(({ menu }) => menu))].map((name) => [name, treeOf(name)]));
}

/** A block theme's menu, which is a list of blocks. */
function navigationMenu(raw: string, pages: MenuEntry[], relink: Relink): MenuEntry[] {
  const open: MenuEntry[] = [{}];
  for (const [, closes, name, json = "", isEmpty] of raw.matchAll(DELIMITER)) {
    const parent = open.at(-1) ?? {};
    const { label = "", url = "" } = blockSettings(json);
    const isLink = /^navigation-(?:link|submenu)$/.test(name ?? "");
    const add = (entries: MenuEntry[]) =>
      Object.assign(parent, { children: [...(parent.children ?? []), ...entries] });
    if (closes) open.length -= isLink && open.length > 1 ? 1 : 0;
    else if (name === "page-list") add(pages);
    else if (name === "home-link") add([{ label: plainTitle(String(label)) || "Home", path: "index" }]);
    else if (isLink) {
      const entry = entryAt(String(url), plainTitle(String(label)), relink);
      add([entry]);
      if (!isEmpty) open.push(entry);
    }
  }
  return (open[0]?.children ?? []).filter((entry) => typeof entry !== "string");
}

/** An export does not say where the theme showed each menu, so the main one is told by its name and its links. */
function rankOf([name, menu]: [string, MenuEntry[]]): number {
  const own = menu.filter(({ path }) => path).length;
  if (own === 0) return 0;
  if (/primary|main|header|haupt|princip|hoofd/i.test(name)) return 2000 + own;
  return /footer|social|sidebar|widget|bottom|legal/i.test(name) ? own : 1000 + own;
}

/** The site's name, language and menus. `notes` name the menus that are left out. */
export function siteProfileOf(index: WxrIndex, aliases: PostAliases, relink: Relink) {
  const pages = [...index.posts.values()].flatMap((post): MenuNode[] => {
    const path = post.type === "page" && post.isPublic && aliases.byPost.get(post)?.alias;
    return path ? [{ ...post, entry: { path } }] : [];
  });
  const menus = [
    ...classicMenus(index, aliases, relink),
    ...index.navigations.map(({ title, raw }): [string, MenuEntry[]] => [
      title,
      navigationMenu(raw, menuTree(pages), relink),
    ]),
  ].filter(([, menu]) => menu.length > 0);
  const [main] = menus.filter((menu) => rankOf(menu) > 0).sort((one, other) => rankOf(other) - rankOf(one));
  const others = menus.filter((menu) => menu !== main).map(([name]) => JSON.stringify(name));
  const { siteName, tagline, language } = index;
  const profile: SiteProfile = {
    ...{ ...(siteName && { siteName }), ...(tagline && { tagline }), ...(language && { language }) },
    ...pageMenus(pages, main?.[1]),
  };
  const used = main ? `the menu ${JSON.stringify(main[0])} is the site's menu, and ` : "";
  const note = `${used}these menus are left out: ${others.join(", ")}. To choose other links, change "menu" in the settings.`;
  return { profile, notes: others.length > 0 ? [note] : [] };
}
