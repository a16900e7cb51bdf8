import { attributeOf, type ChildNode, type Element, isElement, wordSet } from "../../../html/index.ts";
import { removeFromTree, setElementChildren } from "../edit-tree.ts";
import { findElements, firstElement, isHeading, soleElement, visibleText } from "../elements.ts";
import { type BoilerplateClues, classifyBlock, type PageBlockKind } from "./classify-block.ts";
import { ownNoteIn } from "./column-notes.ts";
import { hasBoilerplateName } from "./element-roles.ts";
import { isCopyrightBox, isFooterCredits } from "./footer-credits.ts";
import { groupChildrenIntoBlocks, type TextStatsLookup } from "./text-stats.ts";

const WRAPPERS = wordSet("div center section article main form font span blockquote table tbody tr td");

function isLayoutTable(table: Element, measure: TextStatsLookup): boolean {
  const children = (parent: Element) => parent.childNodes.filter(isElement);
  const parts = children(table);
  const cells = parts.flatMap(children).flatMap(children);
  if (parts.some((part) => /^(?:thead|caption)$/.test(part.tagName))) return false;
  const filled = cells.map((cell) => measure(cell)).filter((stats) => stats.words > 0);
  // The site's menu may be spread over many cells, or have a heading cell. Data would fill more cells of its own.
  const own = filled.filter((cell) => cell.ownWords > Math.max(3, cell.sharedWords));
  const menuLinks = filled.reduce((sum, cell) => sum + (own.includes(cell) ? 0 : cell.sharedLinks), 0);
  if (menuLinks >= 5 && own.length > 0 && own.length <= 3) return true;
  if (cells.some((cell) => cell.tagName === "th")) return false;
  if (filled.length <= 1) return true;
  const largest = filled.reduce((a, b) => (b.weight > a.weight ? b : a));
  const others = filled.filter((cell) => cell !== largest);
  const menu = others.some((cell) => cell.sharedLinks >= 3 || (cell.links >= 2 && cell.linkDensity >= 0.6));
  const dominant = largest.weight >= 0.5 * measure(table).weight;
  return filled.length <= 12 && dominant && (menu || largest.blocks > 2);
}

function wrapperIn(block: ChildNode[], measure: TextStatsLookup): Element | undefined {
  const node = soleElement(block);
  if (!node || !WRAPPERS.has(node.tagName)) return undefined;
  return node.tagName !== "table" || isLayoutTable(node, measure) ? node : undefined;
}

function isNumbered(section: Element): boolean {
  const heading = firstElement(section, isHeading);
  return heading !== undefined && /^\d+(?:\.\d+)*\.? /.test(visibleText(heading));
}

/** Whether two blocks are sections of one text: each has a heading, and they have the same tag and class. */
function areSiblingSections([a]: ChildNode[], [b]: ChildNode[], measure: TextStatsLookup): boolean {
  if (!a || !b || !isElement(a) || !isElement(b) || a.tagName !== b.tagName) return false;
  const name = attributeOf(a, "class");
  // A box of links is a menu, unless it is numbered like the other section.
  const menu = measure(a).linkDensity >= 0.7 && !(isNumbered(a) && isNumbered(b));
  if (menu || name !== attributeOf(b, "class")) return false;
  const isNamed = name !== undefined || a.tagName === "section";
  return isNamed && measure(a).headings > 0 && measure(b).headings > 0;
}

/** A block's weight, reduced if it looks like a header or footer. On a short page those may have the most words. */
function contentWeight(block: ChildNode[], measure: TextStatsLookup): number {
  const [stats, [node]] = [measure(block), block];
  const named =
    stats.words <= 80 && stats.headings === 0 && node && isElement(node) && hasBoilerplateName(node);
  if (isCopyrightBox(block, stats)) return 0.01 * stats.weight;
  const cell = node?.nodeName === "td" && isElement(node) && !firstElement(node, "table");
  const menu = cell && stats.sharedLinks >= 3 && stats.sharedWords > stats.ownWords && stats.ownWords <= 12;
  return stats.weight * (named || menu || isFooterCredits(block, stats) ? 0.1 : 1);
}

/** The state of trimming at the start or the end of the page. */
interface Edge {
  isBefore: boolean;
  /** Boilerplate was found further out, so this container is probably the content element. */
  inContentBox: boolean;
  /** Content was found further out, so only navigation may still be removed. */
  isPastContent: boolean;
}

/** Chooses the blocks to drop. `blocks` runs inwards from the edge, and stops before the main block. */
function boilerplateAt(blocks: ChildNode[][], classify: (block: ChildNode[]) => PageBlockKind, edge: Edge) {
  const start = edge.isBefore;
  const dropped: ChildNode[][] = [];
  let pending: ChildNode[][] = [];
  let { isPastContent } = edge;
  for (const block of blocks) {
    const kind = classify(block);
    if (kind === "empty") continue;
    if (kind === "title" && start && !edge.inContentBox) isPastContent = true;
    else if (kind === "title" && start) return { dropped: [...dropped, ...pending], isPastContent: true };
    // In a menu below the content, the entry for the page itself looks like its title.
    else if (kind === "title" && dropped.length > 0) pending.push(block);
    else if (kind === "label" && (start || dropped.length > 0)) (start ? pending : dropped).push(block);
    else if (kind === "navigation" || (kind === "repeated" && !isPastContent)) {
      dropped.push(...pending, block);
      pending = [];
    } else return { dropped, isPastContent: true };
    // A repeated heading before the page's own title is the site's banner.
    if (kind === "title" && start) dropped.push(...pending.splice(0));
  }
  const banners = isPastContent ? [] : pending.filter(([node]) => node?.nodeName === "h1");
  return { dropped: [...dropped, ...banners], isPastContent };
}

/**
 * Removes boilerplate from the start and end of `root`, then from the wrapper that holds most of what is left, and
 * so on inwards. Text between two blocks of content always stays. Returns true if anything was removed.
 */
export function trimBoilerplate(root: Element, clues: BoilerplateClues, marked: boolean): boolean {
  const { measure } = clues;
  const start: Edge = { isBefore: true, inContentBox: marked, isPastContent: false };
  const end: Edge = { isBefore: false, inContentBox: marked, isPastContent: false };
  const notes: ChildNode[] = [];
  let removed = false;
  for (let container: Element | undefined = root; container; ) {
    const blocks = groupChildrenIntoBlocks(container, measure);
    const weights = blocks.map((block) => contentWeight(block, measure));
    const heaviest = weights.reduce((best, weight, at) => (weight > (weights[best] ?? 0) ? at : best), 0);
    const main = blocks[heaviest] ?? [];
    const wrapper = wrapperIn(main, measure);
    const row = container.tagName === "tr";
    // With no other pages to compare, the blocks around the `h1`'s wrapper are treated as side columns.
    const headed = !clues.hasTemplate && !marked && wrapper && firstElement(wrapper, "h1");
    const byProse = measure(main).linkDensity < 0.35;
    const hasColumns = (row || Boolean(headed)) && byProse;
    let remaining: number = measure(container).weight;
    for (const edge of [start, end]) {
      const { isBefore } = edge;
      const inContentBox = edge.inContentBox && !row;
      const classify = (block: ChildNode[]) => {
        if (areSiblingSections(block, main, measure)) return "content";
        // Under a title, a longer list of links is the page's table of contents, not a menu.
        const isColumn = hasColumns && (row || isBefore || measure(block).words < measure(main).words);
        return classifyBlock(block, { ...clues, isColumn, byProse, isBefore, inContentBox });
      };
      const side = isBefore ? blocks.slice(0, heaviest) : blocks.slice(heaviest + 1).reverse();
      // A side column can be boilerplate even if the rows above it held content.
      const state = row ? { ...edge, isPastContent: false } : edge;
      const { dropped, isPastContent } = boilerplateAt(side, classify, state);
      remaining -= measure(dropped.flat()).weight;
      removeFromTree(dropped.flat());
      if (clues.hasTemplate) notes.push(...dropped.flat().flatMap((part) => ownNoteIn(part, clues)));
      edge.isPastContent ||= isPastContent;
      edge.inContentBox ||= dropped.length > 0 && !/^(?:tbody|table)$/.test(container.tagName);
      removed ||= dropped.length > 0;
    }
    container = wrapper && measure(wrapper).weight >= 0.6 * remaining ? wrapper : undefined;
  }
  setElementChildren(root, [...root.childNodes, ...notes]);
  return removed;
}

/** The layout tables that hold most of the page's text. */
export function findLayoutTables(root: Element, measure: TextStatsLookup): Element[] {
  const half = measure(root).weight / 2;
  const large = findElements(root, "table").filter((table) => measure(table).weight >= half);
  return large.filter((table) => isLayoutTable(table, measure));
}
