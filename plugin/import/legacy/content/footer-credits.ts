import type { ChildNode } from "../../../html/index.ts";
import { lineOf } from "../elements.ts";
import type { Measure } from "./text-stats.ts";

const COPYRIGHT = /©|\(c\) *\d{4}|\bcopyright\b.{0,12}\d{4}|all rights reserved/i;
const CHANGED = "(?:modified|updated?|changed|revised)";
const DATE =
  "(?:\\d|(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? )";
const MADE = "(?:generated|created) (?:on|by|using|with)\\b";
/** Enough where other pages have some of the same words. */
const HINT = new RegExp(`\\blast ${CHANGED}\\b|\\b${MADE}`, "i");
const PROOF = new RegExp(
  `(?:\\blast |^|[|/.,] )${CHANGED}(?: on| at)?:? ${DATE}|(?:^|\\b(?:page|document|documentation|site|file) (?:\\w+ ){0,2})${MADE}`,
  "i",
);

/** Whether this is a line of copyright, or says when, how or by whom the page was made. */
export function isColophon(block: ChildNode[], size: Measure): boolean {
  if (size.words > (size.shared > 0 ? 60 : 15) || size.own > 15 || size.headings > 0) return false;
  const line = lineOf(block);
  return COPYRIGHT.test(line) || PROOF.test(line) || (size.shared > 0 && HINT.test(line));
}

/** A box of its own that opens with a copyright. It may run to a paragraph, and differ from page to page. */
export function isLegalBox(block: ChildNode[], size: Measure): boolean {
  if (block.length !== 1 || !/^(?:table|div|footer|address|center)$/.test(block[0]?.nodeName ?? ""))
    return false;
  if (size.words > 300 || size.headings > 0) return false;
  return /^(?:copyright )?(?:©|\(c\))|^copyright \d/i.test(lineOf(block));
}
