import { type ChildNode, isElement } from "../../../html/index.ts";
import { findAll, hasElement, isHeading, lineOf, soleElement } from "../elements.ts";
import { isNamedChrome, isNamedFooter } from "./element-roles.ts";
import { isColophon, isLegalBox } from "./footer-credits.ts";
import { isAlphabet, isStep, leadsToSections, namesNeighbours } from "./navigation-bars.ts";
import type { Measure, Measurer } from "./text-stats.ts";
import { countWords } from "./words.ts";

export interface Evidence {
  measure: Measurer;
  /** The size of the page's family. */
  family: number;
  /** Whether some text is the page's title. */
  isTitle(text: string): boolean;
}

/**
 * - `navigation` is chrome wherever it stands at an edge.
 * - `repeated` is on most pages but is no menu: chrome around the content, not inside it.
 * - `label` is a repeated heading, and belongs to whatever follows it.
 */
export type Verdict = "empty" | "title" | "label" | "repeated" | "navigation" | "content";

/** A link bar may carry this many unlinked words for each of its links: the titles of the neighbours. */
const WORDS_PER_LINK = 6;

/** Navigation that can be told without siblings: a row of links, or a bar with Previous and Next. */
function looksLikeNavigation(block: ChildNode[], size: Measure): boolean {
  if (size.headings > 0 || size.links === 0 || size.words > 60) return false;
  const steps = block.filter(isElement).flatMap((node) => findAll(node, isStep)).length;
  if (steps >= 3 && size.links <= steps + 3 && size.own <= 10 * steps) return true;
  if (size.links <= 8 && size.linkDensity >= 0.3 && size.own <= 12 && hasElement(block, isStep)) {
    return !hasElement(block, /^(?:li|dt)$/) || size.words <= size.links * 2;
  }
  const separators = lineOf(block).match(/[|>»·•[]/g)?.length ?? 0;
  return size.links >= 3 && size.linkDensity >= 0.7 && separators >= size.links - 1 && size.own <= 4;
}

/** Links that most pages have, with little beside them that is the page's own. */
function repeatsLinks(block: ChildNode[], size: Measure): boolean {
  if (size.sharedLinks === 0) return false;
  // In a list of contents, a few entries may be on every page by chance.
  const varying = size.words - size.shared - size.own;
  if (varying > 25 + 12 * size.sharedLinks) return false;
  const prose = size.words - size.linked > 3 * size.linked && size.blocks <= 1 && size.own > 0;
  return size.own <= WORDS_PER_LINK * size.sharedLinks && !prose && !hasElement(block, "pre");
}

/** Where a block stands. */
export interface Position {
  /** It is a column next to a column of prose. */
  beside: boolean;
  /** The content that it stands by is prose, so a list of links is not more of the same. */
  byProse: boolean;
  /** It comes before the content. */
  leading: boolean;
  /** It is in what seems to be the author's box for the content, where more proof is needed. */
  boxed: boolean;
}

function isNavigation(block: ChildNode[], size: Measure, position: Position, family: number): boolean {
  const { beside, leading, byProse, boxed } = position;
  const element = soleElement(block);
  if (namesNeighbours(block, size)) return true;
  // Inside the content's box, a header with a heading is the text's own.
  const ownHeader = boxed && leading && size.links <= 2 && size.own > 0 && size.headings > 0;
  if (element && isNamedChrome(element) && !ownHeader) {
    if (size.linkDensity >= 0.5 || size.shared >= 0.5 * size.words) return true;
    if (family === 1 && size.words <= 80 && isNamedFooter(element)) return true;
  }
  if (beside && family === 1 && size.links >= 3 && size.linkDensity >= 0.45 && size.words <= size.links * 8)
    return true;
  if (beside && size.links >= 2 && size.recurring >= 0.3 * size.words && size.own <= 12) return true;
  // After the content, a list that only some pages have is more likely "See also" than a menu.
  const repeated = leading ? size.recurring : size.shared;
  if (size.links >= 3 && size.linkDensity >= 0.7 && repeated >= 0.85 * size.words) return true;
  if (byProse && size.sharedLinks >= 2 && size.linkDensity >= 0.8 && size.own <= 12) return true;
  if (!repeatsLinks(block, size)) return looksLikeNavigation(block, size);
  return beside || size.linkDensity >= 0.7 || hasElement(block, isStep) || /[>»›→]/.test(lineOf(block));
}

/** Judges one block at the edge of a container. */
export function judge(block: ChildNode[], position: Position, evidence: Evidence): Verdict {
  const { measure, family, isTitle } = evidence;
  const size = measure(block);
  if (size.words === 0 && size.sharedLinks === 0) return "empty";
  const element = soleElement(block);
  const text = size.words <= 60 ? lineOf(block) : "";
  if (text && size.links <= 1 && size.own <= countWords(text) && isTitle(text)) return "title";
  if (element && isHeading(element) && size.sharedLinks === 0) {
    return size.shared === size.words ? "label" : "content";
  }
  const holdsHeadline = hasElement(block, (each) => each.tagName === "h1" && measure(each).own > 0);
  if (holdsHeadline && size.sharedLinks < 2) return "content";
  if (isAlphabet(block, size) || (size.shared > 0 && element && leadsToSections(element))) return "content";
  // A short section is content, even with a bar of links in it.
  const headed = () =>
    hasElement(block, (each) => isHeading(each) && measure(each).own === measure(each).words);
  const isMostlyOwn = size.own > 15 && size.own > 1.5 * (size.words - size.own);
  if (!position.beside && isMostlyOwn && headed() && !(element && isNamedChrome(element))) return "content";
  if (isNavigation(block, size, position, family)) return "navigation";
  if (isColophon(block, size) || (!position.leading && isLegalBox(block, size))) return "repeated";
  const menu =
    size.links >= 4 && size.linkDensity >= 0.55 && size.words <= 3 * size.links && size.headings === 0;
  if (menu && family === 1 && position.leading && position.byProse && !position.boxed) return "repeated";
  if (position.beside && position.leading && family === 1 && size.words <= 4) return "label";
  if (size.shared === 0 || (size.links === 0 && hasElement(block, /^(?:th|pre)$/))) return "content";
  // The end of a sentence that a command or a formula broke in two.
  if (!position.leading && size.links === 0 && element?.tagName === "p" && /^\p{Ll}+ .*\.$/u.test(text))
    return "content";
  const varying = size.words - size.shared;
  if (position.boxed) return varying === 0 && (size.links < 2 || size.blocks > 2) ? "repeated" : "content";
  if (repeatsLinks(block, size) || (size.own === 0 && size.links <= 3 && varying <= 25)) return "repeated";
  return varying <= 0.1 * size.words && size.own <= 10 ? "repeated" : "content";
}
