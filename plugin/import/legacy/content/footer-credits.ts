import type { ChildNode } from "../../../html/index.ts";
import { soleElement, visibleText } from "../elements.ts";
import type { TextStats } from "./text-stats.ts";

const COPYRIGHT = /©|\(c\) *\d{4}|\bcopyright\b.{0,12}\d{4}|all rights reserved/i;
const CHANGED = "(?:modified|updated?|changed|revised)";
const DATE =
  "(?:\\d|(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? )";
const MADE = "(?:generated|created) (?:on|by|using|with)\\b";
/** Enough evidence only if other pages repeat some of the block's words. */
const WEAK_CREDIT = new RegExp(`\\blast ${CHANGED}\\b|\\b${MADE}`, "i");
const CERTAIN_CREDIT = new RegExp(
  `(?:\\blast |^|[|/.,] )${CHANGED}(?: on| at)?:? ${DATE}|(?:^|\\b(?:page|document|documentation|site|file) (?:\\w+ ){0,2})${MADE}`,
  "i",
);

/** Whether a block is a copyright line, or says when or how the page was made ("Last modified 3 May"). */
export function isFooterCredits(block: ChildNode[], stats: TextStats): boolean {
  const isShared = stats.sharedWords > 0;
  if (stats.words > (isShared ? 60 : 15) || stats.ownWords > 15 || stats.headings > 0) return false;
  const line = visibleText(block);
  return COPYRIGHT.test(line) || CERTAIN_CREDIT.test(line) || (isShared && WEAK_CREDIT.test(line));
}

/** Whether a line that no other page has only ends in a notice, as in "The quay in 1950. Photo © Ann Lee". */
export function isOwnCredit(block: ChildNode[], stats: TextStats): boolean {
  if (stats.recurringWords > 0 || stats.words > 15) return false;
  const line = visibleText(block);
  return line.search(COPYRIGHT) > 0 && !CERTAIN_CREDIT.test(line);
}

/** Whether a block is a box that starts with a copyright notice. It may be long, and differ between pages. */
export function isCopyrightBox(block: ChildNode[], stats: TextStats): boolean {
  if (!/^(?:table|div|footer|address|center)$/.test(soleElement(block)?.tagName ?? "")) return false;
  if (stats.words > 300 || stats.headings > 0) return false;
  return /^(?:copyright )?(?:©|\(c\))|^copyright \d/i.test(visibleText(block));
}
