import { attributeOf, type Element, isElement } from "../../../html/index.ts";
import { removeFromTree } from "../edit-tree.ts";
import { findElements, firstElement, parentElementOf, soleElement } from "../elements.ts";
import type { TextStatsLookup } from "./text-stats.ts";

function isPositioned(element: Element): boolean {
  const style = attributeOf(element, "style") ?? "";
  return /(?:^|[;\s])left\s*:/i.test(style) && /(?:^|[;\s])top\s*:/i.test(style);
}

/** Positioned blocks come in any order, so those that most pages have are boilerplate wherever they stand. */
function repeatedPositionedBlocks(container: Element, measure: TextStatsLookup): Element[] {
  return container.childNodes.filter(isElement).flatMap((child) => {
    const { words, sharedWords } = measure(child);
    const picture = child.tagName === "a" ? soleElement(child.childNodes.filter(isElement)) : undefined;
    if (words === 0) return [];
    if (words === sharedWords)
      return isPositioned(picture ?? child) ? child : repeatedPositionedBlocks(child, measure);
    // The lines of a text may each be positioned, and a line that many pages have is still part of that text.
    return firstElement(child, /^(?:div|img|p|table)$/) ? repeatedPositionedBlocks(child, measure) : [];
  });
}

const topOf = (picture: Element) =>
  /(?:^|[;\s])top\s*:\s*(-?\d+)/i.exec(attributeOf(picture, "style") ?? "")?.[1];

/** The current page's button has a picture of its own, in one row with the other buttons. */
function currentButtons(root: Element, repeated: Element[]): Element[] {
  const tops = repeated.flatMap((each) => (each.tagName === "a" ? findElements(each, "img").map(topOf) : []));
  const isInRow = (top: string | undefined) =>
    top !== undefined && tops.filter((each) => each === top).length >= 3;
  return findElements(root, (each) => each.tagName === "img" && isInRow(topOf(each))).map((picture) => {
    const parent = parentElementOf(picture);
    return parent?.tagName === "a" ? parent : picture;
  });
}

/** Removes them, and returns true if there were any. */
export function removePositionedBoilerplate(root: Element, measure: TextStatsLookup): boolean {
  const blocks = repeatedPositionedBlocks(root, measure);
  removeFromTree(blocks);
  if (blocks.length > 0) removeFromTree(currentButtons(root, blocks));
  return blocks.length > 0;
}
