import { type ChildNode, type Element, isElement, isText } from "../../../html/index.ts";
import { removeFromTree } from "../edit-tree.ts";
import { findElements, firstElement, hrefOf, isHeading, parentElementOf, visibleText } from "../elements.ts";
import type { TextStats, TextStatsLookup } from "./text-stats.ts";
import { comparableText } from "./words.ts";

const PAGING_WORD = /^(?:prev(?:ious)?|next|up|back|home|top|index|contents)(?:page|totop)?$/;
const PAGING_LABEL = /^[\s,;|[\]]*(prev(?:ious)?|next|up)(?: (?:topic|page|chapter|section))?:?\s*$/i;

const isLink = (element: Element) => hrefOf(element) !== undefined;

/** Whether this is a link such as Previous, Next or Top. */
export function isPagingLink(element: Element): boolean {
  if (element.tagName !== "a") return false;
  const rel = element.attrs.some(({ name, value }) => name === "rel" && /^(?:prev|next|up)$/.test(value));
  return rel || PAGING_WORD.test(comparableText(visibleText(element)));
}

function labelsIn(nodes: ChildNode[]): string[] {
  return nodes.flatMap((node) => {
    if (isText(node)) return PAGING_LABEL.exec(node.value)?.[1]?.toLowerCase() ?? [];
    return isElement(node) && !/^(?:code|tt|var|pre)$/.test(node.tagName) ? labelsIn(node.childNodes) : [];
  });
}

/** Whether a block has labels like "Next: Bees, Up: Farm", and little else. */
export function isPagingBar(block: ChildNode[], stats: TextStats): boolean {
  return stats.links >= 2 && stats.ownWords <= 12 && new Set(labelsIn(block)).size >= 2;
}

/** Whether a block is an index's row of letter links: A B C. */
export function isAlphabetBar(block: ChildNode[], stats: TextStats): boolean {
  if (stats.links < 4 || stats.words > stats.links + 4) return false;
  const links = block.filter(isElement).flatMap((node) => [node, ...findElements(node)].filter(isLink));
  return links.every((link) => hrefOf(link)?.includes("#") && visibleText(link).length === 1);
}

/** Whether a block is a row of links to the page's own parts. */
export function hasOnlyLinksWithinPage(block: ChildNode[], stats: TextStats): boolean {
  if (stats.links < 2 || stats.words > 60) return false;
  const links = block.filter(isElement).flatMap((node) => [node, ...findElements(node)].filter(isLink));
  return links.every((link) => /^#./.test(hrefOf(link) ?? "") && !isPagingLink(link));
}

/** Whether an element holds only links within the page, mostly to headings that are its siblings. */
export function isTableOfContents(element: Element): boolean {
  const parent = parentElementOf(element);
  if (!parent || !/^(?:a|[uod]l|menu|dir)$/.test(element.tagName)) return false;
  const links = isLink(element) ? [element] : findElements(element, isLink);
  if (links.length === 0 || links.some((link) => hrefOf(link)?.[0] !== "#")) return false;
  const headings = new Set(findElements(parent, isHeading).map((each) => comparableText(visibleText(each))));
  return links.filter((link) => headings.has(comparableText(visibleText(link)))).length > links.length / 2;
}

/** Removes the Previous/Next bars that some manuals repeat at each section. Returns true if there were any. */
export function removeInnerPagingBars(root: Element, measure: TextStatsLookup): boolean {
  const bars = findElements(root, (element) => {
    const stats = measure(element);
    const { words, links, headings, ownWords } = stats;
    if (links < 2 || words > 30 || headings > 0 || !/^(?:table|div|p)$/.test(element.tagName)) return false;
    // An API's index may well list methods called next, previous and index.
    if (firstElement(element, /^(?:li|dt|code|th)$/)) return false;
    const pagingLinks = findElements(element, isPagingLink).length;
    return (pagingLinks >= 3 && words <= pagingLinks + 2) || (ownWords <= 4 && isPagingBar([element], stats));
  });
  removeFromTree(bars);
  return bars.length > 0;
}
