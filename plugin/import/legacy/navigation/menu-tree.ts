/** Menus as trees: made from one page's blocks of links, and merged across pages. */
import type { MenuItem } from "../../../core/index.ts";
import { canonicalPath } from "../../../format/index.ts";
import { comparableText } from "../content/words.ts";
import { type BlockEntry, isInternal, type LinkBlock } from "./link-blocks.ts";

/** Without a `url` it is a heading. */
export interface MenuNode {
  label: string;
  url?: string;
  children: MenuNode[];
}

export const nodesIn = (menu: MenuNode[]): MenuNode[] =>
  menu.flatMap((node) => [node, ...nodesIn(node.children)]);

export const urlsIn = (menu: MenuNode[]): string[] => nodesIn(menu).flatMap(({ url }) => url ?? []);

/** Many menus show the current page as plain text. `ownLabels` are the labels by which other pages link to it. */
export function treeOfBlock(block: LinkBlock, ownUrl: string, ownLabels?: Set<string>): MenuNode[] {
  let isLinked = block.some(({ url }) => url === ownUrl);
  const top: MenuNode[] = [];
  let parents: { entry: BlockEntry; node: MenuNode }[] = [];
  for (const given of block) {
    const isOwn = !isLinked && !given.url && ownLabels?.has(comparableText(given.label));
    const entry = isOwn ? { ...given, url: ownUrl, text: undefined } : given;
    isLinked ||= Boolean(isOwn);
    const holds = ({ depth, text }: BlockEntry) =>
      depth < entry.depth ||
      (depth === entry.depth && text === "strong" && entry.text !== "strong" && !entry.isAfterBreak);
    parents = parents.filter((parent) => holds(parent.entry));
    const node = { label: entry.label, url: entry.url, children: [] };
    const parent = parents.at(-1)?.node;
    // A button that leads to an entry of its own drop-down is their heading, so that both labels stay.
    if (
      parent?.label &&
      node.label &&
      parent.url === node.url &&
      comparableText(parent.label) !== comparableText(node.label)
    )
      parent.url = undefined;
    (parent?.children ?? top).push(node);
    parents.push({ entry, node });
  }
  return filterMenu(top, () => true);
}

/** Keeps the links that `keep` accepts, and the headings above them. The children of any other link take its place. */
export function filterMenu(menu: MenuNode[], keep: (url: string, node: MenuNode) => boolean): MenuNode[] {
  return menu.flatMap((node) => {
    const isKept = node.url !== undefined && keep(node.url, node);
    const children = filterMenu(node.children, keep);
    return isKept || (!node.url && children.length > 0) ? { ...node, children } : children;
  });
}

/** Keeps the first link to each URL. */
export function withoutRepeats(menu: MenuNode[]): MenuNode[] {
  const seen = new Set<string>();
  return filterMenu(menu, (url) => !seen.has(url) && Boolean(seen.add(url)));
}

const keyOf = ({ url, label }: MenuNode) => url ?? `#${label}`;

/**
 * Adds to `menu` what another page's copy has more, each entry after the one that it followed there. A new entry
 * at the top level must pass `isWanted`. Entries below a known link are those of a section that unfolds.
 */
export function mergeMenu(
  menu: MenuNode[],
  other: MenuNode[],
  isWanted: (url: string) => boolean,
  known = new Set(urlsIn(menu)),
): void {
  let at = other.some((node) => menu.some((each) => keyOf(each) === keyOf(node))) ? 0 : menu.length;
  for (const node of other) {
    const index = menu.findIndex((each) => keyOf(each) === keyOf(node));
    const same = menu[index];
    if (same) {
      same.label ||= node.label;
      mergeMenu(same.children, node.children, same.url ? () => true : isWanted, known);
      at = Math.max(at, index + 1);
      continue;
    }
    const added = filterMenu([node], (url) => !known.has(url) && isWanted(url));
    for (const url of urlsIn(added)) known.add(url);
    menu.splice(at, 0, ...added);
    at += added.length;
  }
}

/** As the `menu` setting has it. A page without a label is shown by its title. */
export function toMenuItems(menu: MenuNode[], isPage: (url: string) => boolean): MenuItem[] {
  return menu.flatMap(({ label, url, children }): MenuItem[] => {
    const below = toMenuItems(children, isPage);
    const more = below.length > 0 && { children: below };
    if (url && isPage(url)) {
      const path = canonicalPath(url) || "index";
      return [label || more ? { ...(label && { label }), path, ...more } : path];
    }
    const name =
      label.replace(/ logo$/i, "") ||
      (url && !isInternal(url) && URL.canParse(url) ? new URL(url).hostname.replace(/^www\./, "") : "");
    return name && (url || more) ? [{ label: name, ...(url && { url }), ...more }] : below;
  });
}
