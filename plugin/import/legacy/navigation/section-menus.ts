/** Turns the sections that were found into the `sectionMenus` setting. */
import { posix } from "node:path";
import type { SectionMenu } from "../../../core/index.ts";
import { canonicalPath } from "../../../format/index.ts";
import { appendToGroup } from "../../maps.ts";
import { type MenuNode, nodesIn, toMenuItems, urlsIn } from "./menu-tree.ts";
import type { FoundMenus } from "./site-menus.ts";

/** All menus are checked for drafts after each save, so there is a limit to how many links are kept. */
const MAX_SECTION_LINKS = 5000;

const pathOf = (url: string) => canonicalPath(url) || "index";

/** Names a whole folder where all of its pages are in the section, so that new pages there join it. */
function sectionPaths(urls: string[], pagesByFolder: Map<string, string[]>): string[] {
  const paths = new Set(urls.map(pathOf));
  const isWhole = (folder: string) => pagesByFolder.get(folder)?.every((path) => paths.has(path));
  const whole = new Set([...new Set([...paths].map(posix.dirname))].filter(isWhole));
  return [
    ...new Set([...paths].map((path) => (whole.has(posix.dirname(path)) ? posix.dirname(path) : path))),
  ];
}

/** The label of the one entry in the site's menu that leads into the folder of a section's links. */
function sectionLabel(menu: MenuNode[], main: MenuNode[]): string | undefined {
  const [folder = ".", ...others] = new Set(urlsIn(menu).map((url) => posix.dirname(pathOf(url))));
  if (folder === "." || others.length > 0 || !menu[0]?.url) return undefined;
  const entries = nodesIn(main).filter(({ url }) => url && `${pathOf(url)}/`.startsWith(`${folder}/`));
  return entries.length === 1 ? entries[0]?.label : undefined;
}

/** The largest sections first. `aliases` are those of all pages. */
export function sectionMenusOf(
  { main, sections }: FoundMenus,
  aliases: string[],
  isPage: (url: string) => boolean,
): SectionMenu[] {
  const pagesByFolder = new Map<string, string[]>();
  for (const alias of aliases)
    for (let folder = posix.dirname(alias); folder !== "."; folder = posix.dirname(folder))
      appendToGroup(pagesByFolder, folder, alias);
  let linksLeft = MAX_SECTION_LINKS;
  return sections
    .toSorted((one, other) => other.urls.length - one.urls.length)
    .flatMap(({ urls, menu }) => {
      linksLeft -= urlsIn(menu).length;
      if (linksLeft < 0) return [];
      const label = sectionLabel(menu, main);
      return {
        ...(label && { label }),
        paths: sectionPaths(urls, pagesByFolder),
        menu: toMenuItems(menu, isPage),
      };
    });
}
