/** Decides, from all pages' blocks of links, what the site's menu is, and which sections have their own. */
import { canonicalPath } from "../../../format/index.ts";
import { appendToGroup, incrementCount } from "../../maps.ts";
import { comparableText } from "../content/words.ts";
import { isInternal, type LinkBlock } from "./link-blocks.ts";
import {
  filterMenu,
  type MenuNode,
  mergeMenu,
  nodesIn,
  treeOfBlock,
  urlsIn,
  withoutRepeats,
} from "./menu-tree.ts";
import { commonValues } from "./site-name.ts";

export interface PageLinks {
  url: string;
  blocks: LinkBlock[];
  /** Where its content links to. */
  links: string[];
}

export interface SiteLinks {
  pages: PageLinks[];
  homeUrl?: string;
}

export interface FoundMenus {
  main: MenuNode[];
  sections: { urls: string[]; menu: MenuNode[] }[];
}

/** A page with its blocks as trees. */
interface PageMenus extends PageLinks {
  menus: MenuNode[][];
}

/** Fewer links than this are not yet a menu. */
const MIN_LINKS = 3;
const HOME_LABEL = /^(?:home|start|main|index|accueil|inicio)/i;
const MIN_UNTITLED_GROUP = 12;

const internalUrls = (menu: MenuNode[]) => urlsIn(menu).filter(isInternal);

/** Without the links that are no entries, or else empty. */
function cleaned(menu: MenuNode[], { url }: PageLinks, homeUrl?: string): MenuNode[] {
  // Links to parts of the page itself are a menu only on a site of one page.
  const keepsOwnParts = url === homeUrl && menu.length >= MIN_LINKS;
  const headed = new Set(urlsIn(menu.filter((node) => !node.url)));
  const isAlone = urlsIn(menu).length === 1;
  const entries = filterMenu(menu, (link, { label }) => {
    // The logo and the site's name lead home, as they do in the theme.
    if (link === homeUrl) return isAlone ? HOME_LABEL.test(label) : label !== "" && !/\blogo\b/i.test(label);
    return isInternal(link) ? keepsOwnParts || !link.startsWith(`${url}#`) : headed.has(link) || label !== "";
  });
  // Links to other sites need a heading or the company of the site's own, or they are badges and sharing buttons.
  // An address after "E-mail:" is no menu either.
  const hasHeadedSite = [...headed].some((link) => !/^(?:mailto|tel):/i.test(link));
  return internalUrls(entries).length > 0 || hasHeadedSite ? entries : [];
}

function menusOfPages(pages: PageLinks[], homeUrl?: string): PageMenus[] {
  const labels = new Map<string, Set<string>>();
  for (const block of new Set(pages.flatMap(({ blocks }) => blocks)))
    for (const { url, label } of block)
      if (url) labels.set(url, (labels.get(url) ?? new Set<string>()).add(comparableText(label)));
  return pages.flatMap((page) => {
    const trees = page.blocks.map((block) => treeOfBlock(block, page.url, labels.get(page.url)));
    const menus = trees.map((menu) => cleaned(menu, page, homeUrl)).filter((menu) => menu.length > 0);
    return menus.length > 0 ? { ...page, menus } : [];
  });
}

/** Gives each entry the label that most pages give it, since one page's copy may be outdated or damaged. */
function withCommonLabels(main: MenuNode[], pages: PageMenus[]): MenuNode[] {
  const counts = new Map<string, Map<string, number>>();
  for (const { url, label } of pages.flatMap(({ menus }) => menus.flatMap(nodesIn))) {
    if (!url || !label) continue;
    counts.set(url, counts.get(url) ?? new Map());
    incrementCount(counts.get(url) as Map<string, number>, label);
  }
  for (const node of nodesIn(main)) {
    const labels = [...(counts.get(node.url ?? "") ?? [])].sort(([, one], [, other]) => other - one);
    const [label = node.label, count = 0] = labels[0] ?? [];
    if (count > 2 * (counts.get(node.url ?? "")?.get(node.label) ?? 0)) node.label = label;
  }
  return main;
}

/** Where no menu is on most pages: the block that best matches the home page's links, or else the commonest. */
function bestBlock(pages: PageMenus[], { pages: all, homeUrl }: SiteLinks): string[] {
  const linkedFromHome = new Set(all.find(({ url }) => url === homeUrl)?.links);
  const copies = new Map<string, string[]>();
  for (const { url, menus } of pages)
    for (const urls of menus.map(internalUrls))
      if (urls.length >= MIN_LINKS) appendToGroup(copies, urls.join("\n"), url);
  const scored = [...copies].map(([key, pagesWith]) => {
    const urls = key.split("\n");
    const fromHome = pagesWith.includes(homeUrl ?? "")
      ? urls.length
      : urls.filter((url) => linkedFromHome.has(url)).length;
    const isSiteWide = fromHome >= urls.length / 2 || pagesWith.length >= Math.max(2, all.length / 5);
    return { urls, score: isSiteWide ? (1 + fromHome) * pagesWith.length : 0 };
  });
  const [best] = scored.sort((one, other) => other.score - one.score);
  return best?.score ? best.urls : [];
}

/**
 * The other links of blocks that are mostly the site's menu, as in a tag cloud, or a menu that grew over the years.
 * If a page is itself among those links, they are rather its section's.
 */
function variationsOf(pages: PageMenus[], common: Set<string>): string[] {
  const votes = new Map<string, number>();
  for (const { url, menus } of pages)
    for (const urls of menus.map(urlsIn)) {
      const others = urls.filter((link) => !common.has(link));
      if (urls.length - others.length < Math.max(MIN_LINKS, others.length)) continue;
      for (const link of others) incrementCount(votes, link, others.includes(url) ? -1 : 1);
    }
  const variations = [...votes].flatMap(([link, vote]) => (vote > 0 ? link : []));
  return variations.length <= 2 * common.size ? variations : [];
}

/** A long block that follows the menu without a heading gets one, or the two would run together. */
function withHeading(block: MenuNode[]): MenuNode[] {
  if (block.length < MIN_UNTITLED_GROUP || block.some(({ url, children }) => !url || children.length > 0))
    return block;
  const folders = new Set(block.map(({ url = "" }) => /^\/([^/]+)\/./.exec(url)?.[1]));
  const [folder] = folders.size === 1 ? folders : [];
  const name = canonicalPath(folder ?? "more").replace(/[-_]+/g, " ");
  return [{ label: name.replace(/^./u, (first) => first.toUpperCase()), children: block }];
}

function mainMenu(pages: PageMenus[], counts: Map<string, number>, site: SiteLinks): MenuNode[] {
  // If the home page leads nowhere, as when its menu was in Flash, even a menu that few pages have is a way in.
  const home = site.pages.find(({ url }) => url === site.homeUrl);
  const isDeadEnd =
    home &&
    !pages.some(({ url }) => url === home.url) &&
    !site.pages.some(({ url }) => home.links.includes(url));
  const least = Math.max(2, pages.length / 2, isDeadEnd ? 0 : site.pages.length / 5);
  const common = new Set([...counts].flatMap(([url, count]) => (count >= least ? url : [])));
  if ([...common].filter(isInternal).length < MIN_LINKS)
    for (const url of bestBlock(pages, site)) common.add(url);
  // Pages of an earlier design have another menu, and must not outvote a part of this one.
  const alike = pages
    .map(({ menus }) => menus.flatMap(urlsIn))
    .filter((urls) => urls.filter((url) => common.has(url)).length >= MIN_LINKS);
  const onHome = new Set(home?.blocks.flat().map(({ url }) => url));
  for (const url of alike.length > 2 ? commonValues(alike, 0.5) : []) if (onHome.has(url)) common.add(url);
  for (const url of variationsOf(pages, common)) common.add(url);
  const isCommon = (url: string) => common.has(url);
  // The page with most of the menu gives the order. Of equals, that is the home page.
  const rank = ({ url, menus }: PageMenus) =>
    new Set(menus.flatMap(urlsIn).filter(isCommon)).size + (url === site.homeUrl ? 0.5 : 0);
  const ranked = pages
    .map((page) => ({ page, rank: rank(page) }))
    .sort((one, other) => other.rank - one.rank);
  const main: MenuNode[] = [];
  const known = new Set<string>();
  for (const { page } of ranked) {
    // A link that stands alone, such as a logo's or one in the footer, must not take the place of a menu's entry.
    const inMenus = new Set(
      page.menus
        .map(urlsIn)
        .filter((urls) => urls.length > 1)
        .flat(),
    );
    const menus = page.menus.filter((menu) => urlsIn(menu).length > 1 || !inMenus.has(urlsIn(menu)[0] ?? ""));
    const first = menus.findIndex((menu) => urlsIn(menu).filter(isCommon).length >= MIN_LINKS);
    const repeatsFirst = (menu: MenuNode[]) =>
      menu.some(({ url }) => url && urlsIn(menus[first] ?? []).includes(url));
    const grouped = menus.flatMap((menu, at) =>
      first >= 0 && at > first && !repeatsFirst(menu) ? withHeading(menu) : menu,
    );
    mergeMenu(main, withoutRepeats(grouped), isCommon, known);
  }
  // A heading above the whole menu, such as "Navigation", groups nothing.
  return main.length === 1 && main[0] && !main[0].url ? main[0].children : main;
}

export function findMenus(site: SiteLinks): FoundMenus {
  const pages = menusOfPages(site.pages, site.homeUrl);
  const counts = new Map<string, number>();
  for (const { menus } of pages)
    for (const url of new Set(menus.flatMap(urlsIn))) incrementCount(counts, url);
  const main = withCommonLabels(mainMenu(pages, counts, site), pages);
  const linkedFromContent = new Set(site.pages.flatMap(({ links }) => links));
  const inMain = new Set(urlsIn(main));

  const sections = new Map<string, FoundMenus["sections"][number]>();
  for (const { url, menus, links } of pages) {
    // A link or two that one page alone has are kept if that is the home page, or if nothing else leads there.
    const isNeeded = (link: string) =>
      (counts.get(link) ?? 0) > 1 ||
      url === site.homeUrl ||
      (isInternal(link) && !linkedFromContent.has(link));
    const own = menus
      .map((menu) => filterMenu(menu, (link) => !inMain.has(link)))
      .filter(
        (menu) =>
          urlsIn(menu).length >= MIN_LINKS || urlsIn(menu).some((link) => link !== url && isNeeded(link)),
      )
      // The content may repeat a small block, such as that of a page's translations.
      .filter(
        (menu) =>
          urlsIn(menu).length >= MIN_LINKS ||
          urlsIn(menu).some((link) => link !== url && !links.includes(link)),
      );
    const menu = withoutRepeats(own.flat());
    const key = JSON.stringify(menu);
    if (menu.length > 0) sections.set(key, { menu, urls: sections.get(key)?.urls ?? [] });
    sections.get(key)?.urls.push(url);
  }
  return { main, sections: [...sections.values()] };
}
