/** A part of a layout table may hold, beside the site's menu or footer, a note that belongs to one page alone. */
import { type ChildNode, type Element, isElement } from "../../../html/index.ts";
import { wrapInTag } from "../edit-tree.ts";
import { firstElement, soleElement, visibleText } from "../elements.ts";
import type { BoilerplateClues } from "./classify-block.ts";
import { isFooterCredits, isOwnCredit } from "./footer-credits.ts";
import { isPagingBar, isPagingLink } from "./navigation-bars.ts";
import { groupChildrenIntoBlocks } from "./text-stats.ts";

const MIN_NOTE_WORDS = 6;

const isTablePart = ({ tagName }: Element) => /^t(?:[rdh]|body|able)$/.test(tagName);

function ownNodesIn(container: Element, clues: BoilerplateClues): ChildNode[] {
  const { measure, isTitle } = clues;
  const found: ChildNode[] = [];
  let run: ChildNode[] = [];
  const endRun = () => {
    // A few plain words within the menu are its entry for the page itself.
    if (measure(run).words >= MIN_NOTE_WORDS && !isTitle(visibleText(run))) found.push(...run);
    run = [];
  };
  for (const block of groupChildrenIntoBlocks(container, measure)) {
    const [element, stats] = [soleElement(block), measure(block)];
    const isCredit = isFooterCredits(block, stats) && !isOwnCredit(block, stats);
    const isCellOrRow = element && isTablePart(element) && element.tagName !== "table";
    if (stats.recurringWords <= 0.2 * stats.words && !isCredit && !isCellOrRow) {
      run.push(...block);
      continue;
    }
    endRun();
    const inner = element && stats.blocks > 0 ? ownNodesIn(element, clues) : [];
    if (inner.length > 0) found.push(wrapInTag("div", inner));
  }
  endRun();
  return found;
}

/** The note in a part of a table that was trimmed as boilerplate, if it has one. */
export function ownNoteIn(part: ChildNode, clues: BoilerplateClues): Element[] {
  if (!isElement(part) || !isTablePart(part)) return [];
  // The words beside Previous and Next are the titles of those pages.
  const stats = clues.measure(part);
  const isMenuColumn = part.tagName === "td" && stats.sharedLinks >= 3;
  if (!isMenuColumn && (firstElement(part, isPagingLink) || isPagingBar([part], stats))) return [];
  const nodes = ownNodesIn(part, clues);
  return visibleText(nodes) ? [wrapInTag("div", nodes)] : [];
}
