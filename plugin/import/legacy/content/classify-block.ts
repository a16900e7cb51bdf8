import { type ChildNode, type Element, isElement } from "../../../html/index.ts";
import { findElements, hasMatchingElement, isHeading, soleElement, visibleText } from "../elements.ts";
import { hasBoilerplateName, hasFooterName } from "./element-roles.ts";
import { isCopyrightBox, isFooterCredits, isOwnCredit } from "./footer-credits.ts";
import {
  hasOnlyLinksWithinPage,
  isAlphabetBar,
  isPagingBar,
  isPagingLink,
  isTableOfContents,
} from "./navigation-bars.ts";
import type { TextStats, TextStatsLookup } from "./text-stats.ts";
import { countWords } from "./words.ts";

export interface BoilerplateClues {
  measure: TextStatsLookup;
  /** Other pages of the folder have the same template, so repeated text can be told from the page's own. */
  hasTemplate: boolean;
  isTitle(text: string): boolean;
}

/**
 * `navigation` is boilerplate anywhere before or after the content. `repeated` is other text that most pages have:
 * it is boilerplate only outside the content. `label` is a repeated heading, which shares the fate of the block
 * after it.
 */
export type PageBlockKind = "empty" | "title" | "label" | "repeated" | "navigation" | "content";

/** A link bar may have this many unlinked words for each link, such as the titles of the next and previous pages. */
const WORDS_PER_LINK = 6;

interface BlockContext extends BoilerplateClues {
  /** The block is a column beside a column of prose. */
  isColumn: boolean;
  /** The main block is prose, so a list of links beside it is probably a menu. */
  byProse: boolean;
  /** The block comes before the main block. */
  isBefore: boolean;
  /** The block is inside what seems to be the content element, so removing it needs more evidence. */
  inContentBox: boolean;
}

/** Navigation that can be recognised without other pages: a row of links, or a bar with Previous and Next. */
function looksLikeNavigation(block: ChildNode[], stats: TextStats): boolean {
  const { words, ownWords, links, linkDensity } = stats;
  if (stats.headings > 0 || links === 0 || words > 60) return false;
  const pagingLinks = block.filter(isElement).flatMap((node) => findElements(node, isPagingLink)).length;
  if (pagingLinks >= 3 && links <= pagingLinks + 3 && ownWords <= 10 * pagingLinks) return true;
  if (links <= 8 && linkDensity >= 0.3 && ownWords <= 12 && hasMatchingElement(block, isPagingLink))
    return !hasMatchingElement(block, /^(?:li|dt)$/) || words <= links * 2;
  const separators = visibleText(block).match(/[|>»·•[]/g)?.length ?? 0;
  return links >= 3 && linkDensity >= 0.7 && separators >= links - 1 && ownWords <= 4;
}

/** Whether a block has links that most pages have, and little text of its own. */
function repeatsLinks(block: ChildNode[], stats: TextStats): boolean {
  const { words, ownWords, linkedWords, sharedLinks } = stats;
  // In a table of contents, a few entries may be on every page by chance, while the rest vary.
  if (sharedLinks === 0 || words - stats.sharedWords - ownWords > 25 + 12 * sharedLinks) return false;
  const isProse = words - linkedWords > 3 * linkedWords && stats.blocks <= 1 && ownWords > 0;
  return ownWords <= WORDS_PER_LINK * sharedLinks && !isProse && !hasMatchingElement(block, "pre");
}

function isNavigation(block: ChildNode[], stats: TextStats, context: BlockContext): boolean {
  const { isColumn, isBefore, byProse, inContentBox, hasTemplate } = context;
  const { words, ownWords, sharedWords, recurringWords, links, linkDensity } = stats;
  const element = soleElement(block);
  if (isPagingBar(block, stats)) return true;
  // Inside the content element, a header with a heading belongs to the text.
  const isOwnHeader = inContentBox && isBefore && links <= 2 && ownWords > 0 && stats.headings > 0;
  if (element && hasBoilerplateName(element) && !isOwnHeader) {
    if (linkDensity >= 0.5 || sharedWords >= 0.5 * words) return true;
    if (!hasTemplate && words <= 80 && hasFooterName(element)) return true;
  }
  if (isColumn && !hasTemplate && links >= 3 && linkDensity >= 0.45 && words <= links * 8) return true;
  if (isColumn && links >= 2 && recurringWords >= 0.3 * words && ownWords <= 12) return true;
  // After the content, a list that only some pages have is more likely "See also" than a menu.
  const repeated = isBefore ? recurringWords : sharedWords;
  if (links >= 3 && linkDensity >= 0.7 && repeated >= 0.85 * words) return true;
  if (byProse && stats.sharedLinks >= 2 && linkDensity >= 0.8 && ownWords <= 12) return true;
  if (!repeatsLinks(block, stats)) return looksLikeNavigation(block, stats);
  if (isColumn || linkDensity >= 0.7) return true;
  return hasMatchingElement(block, isPagingLink) || /[>»›→]/.test(visibleText(block));
}

/** Decides whether a block at the start or end of a container is content or boilerplate. */
export function classifyBlock(block: ChildNode[], context: BlockContext): PageBlockKind {
  const { measure, hasTemplate, isTitle, isColumn, isBefore, byProse, inContentBox } = context;
  const stats = measure(block);
  const { words, ownWords, sharedWords, links, sharedLinks } = stats;
  if (words === 0 && sharedLinks === 0) return "empty";
  const element = soleElement(block);
  const text = words <= 60 ? visibleText(block) : "";
  if (text && links <= 1 && ownWords <= countWords(text) && isTitle(text)) return "title";
  if (element && isHeading(element) && sharedLinks === 0) return sharedWords === words ? "label" : "content";
  const isOwnHeadline = (each: Element) => each.tagName === "h1" && measure(each).ownWords > 0;
  if (sharedLinks < 2 && hasMatchingElement(block, isOwnHeadline)) return "content";
  if (isAlphabetBar(block, stats) || (sharedWords > 0 && element && isTableOfContents(element)))
    return "content";
  if (hasTemplate && stats.recurringWords === 0 && hasOnlyLinksWithinPage(block, stats)) return "content";
  // A short section is content, even with a bar of links in it.
  const isOwnHeading = (each: Element) => isHeading(each) && measure(each).ownWords === measure(each).words;
  const isSection =
    ownWords > 15 && ownWords > 1.5 * (words - ownWords) && hasMatchingElement(block, isOwnHeading);
  if (isSection && !isColumn && !(element && hasBoilerplateName(element))) return "content";
  if (isNavigation(block, stats, context)) return "navigation";
  if (hasTemplate && isOwnCredit(block, stats)) return "content";
  if (isFooterCredits(block, stats) || (!isBefore && isCopyrightBox(block, stats))) return "repeated";
  const isMenu = links >= 4 && stats.linkDensity >= 0.55 && words <= 3 * links && stats.headings === 0;
  if (isMenu && !hasTemplate && isBefore && byProse && !inContentBox) return "repeated";
  if (isColumn && isBefore && !hasTemplate && words <= 4) return "label";
  if (sharedWords === 0 || (links === 0 && hasMatchingElement(block, /^(?:th|pre)$/))) return "content";
  // The end of a sentence that a code block or a formula split in two.
  if (!isBefore && links === 0 && element?.tagName === "p" && /^\p{Ll}+ .*\.$/u.test(text)) return "content";
  const varying = words - sharedWords;
  if (inContentBox) return varying === 0 && (links < 2 || stats.blocks > 2) ? "repeated" : "content";
  if (repeatsLinks(block, stats) || (ownWords === 0 && links <= 3 && varying <= 25)) return "repeated";
  return varying <= 0.1 * words && ownWords <= 10 ? "repeated" : "content";
}
