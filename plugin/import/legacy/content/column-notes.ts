/** A column may hold, beside the site's menu, a note that belongs to one page alone. */
import { type ChildNode, type Element, isElement } from "../../../html/index.ts";
import { wrapInTag } from "../edit-tree.ts";
import { soleElement } from "../elements.ts";
import { groupChildrenIntoBlocks, type TextStatsLookup } from "./text-stats.ts";

const MIN_NOTE_WORDS = 6;

function ownNodesIn(container: Element, measure: TextStatsLookup): ChildNode[] {
  const blocks = groupChildrenIntoBlocks(container, measure);
  const isOwn = (block: ChildNode[]) => measure(block).recurringWords <= 0.2 * measure(block).words;
  const lastOfMenu = blocks.findLastIndex((block) => !isOwn(block));
  return blocks.flatMap((block, at) => {
    const element = soleElement(block);
    const hasText = measure(block).ownWords >= MIN_NOTE_WORDS;
    // A few plain words within the menu are its entry for the page itself.
    if (!hasText && at <= lastOfMenu) return [];
    const isTablePart = element && /^t(?:[rdh]|body)$/.test(element.tagName);
    if (isOwn(block) && !isTablePart) return block;
    return element && measure(element).blocks > 0 ? wrapInTag("div", ownNodesIn(element, measure)) : [];
  });
}

/** The note in a column that was trimmed as a menu, if it has one. */
export function ownNoteIn(column: ChildNode, measure: TextStatsLookup): Element[] {
  const { ownWords, sharedLinks } = measure(column);
  if (!isElement(column) || ownWords < MIN_NOTE_WORDS || sharedLinks < 3) return [];
  return [wrapInTag("div", ownNodesIn(column, measure))];
}
