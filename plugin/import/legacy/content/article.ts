import { attributeOf, type ChildNode, type Element, isElement } from "../../../html/index.ts";
import { incrementCount, memoise } from "../../maps.ts";
import { removeFromTree } from "../edit-tree.ts";
import {
  containsElement,
  findElements,
  firstElement,
  isHeading,
  parentElementOf,
  visibleText,
} from "../elements.ts";
import {
  hasArticleExtraName,
  hasClutterName,
  hasMainContentName,
  hasMainContentRole,
  isUnlikelyContent,
} from "./element-roles.ts";
import { NO_SHARED_TEMPLATE } from "./template.ts";
import { textRunsOf } from "./text-runs.ts";
import { groupChildrenIntoBlocks, measureTextStats, type TextStatsLookup } from "./text-stats.ts";

const TEXT_BLOCKS = /^(?:p|pre|li|dd|dt|blockquote|h[1-6]|figcaption)$/;
const TRANSPARENT = /^(?:ul|ol|dl|tr|tbody|table|blockquote|span|font)$/;
/** Shorter runs of text are as likely to be labels as sentences. */
const SENTENCE_WORDS = 8;

/** Counts the words of prose directly in each element, leaving out those in nested blocks. */
function proseWords(root: Element, measure: TextStatsLookup): Map<Element, number> {
  const prose = new Map<Element, number>();
  for (const element of [root, ...findElements(root, (each) => measure(each).blocks > 0)]) {
    let words = 0;
    for (const line of groupChildrenIntoBlocks(element, measure)) {
      const stats = measure(line);
      if (stats.blocks > 0 || stats.words < SENTENCE_WORDS || stats.linkDensity > 0.5) continue;
      words += stats.words - stats.linkedWords;
    }
    if (words > 0 && !isHeading(element)) prose.set(element, words);
  }
  return prose;
}

/** The element whose paragraphs hold the most prose. Prose inside something named "comments" or "nav" counts less. */
function bestContainer(root: Element, measure: TextStatsLookup): Element {
  const scores = new Map<Element, number>();
  const likelihoodOf = memoise((element: Element): number => {
    if (element === root) return 1;
    const discount = hasClutterName(element) ? 0.15 : isUnlikelyContent(element) ? 0.4 : 1;
    return likelihoodOf(parentElementOf(element) ?? root) * discount;
  });
  for (const [element, words] of proseWords(root, measure)) {
    let share = words * likelihoodOf(element);
    let at = TEXT_BLOCKS.test(element.tagName) ? parentElementOf(element) : element;
    for (let level = 0; at && level < 4; at = at === root ? undefined : parentElementOf(at)) {
      incrementCount(scores, at, share);
      // The score halves at each level up, except at a wrapper that adds no text.
      const parent = parentElementOf(at);
      if (TRANSPARENT.test(at.tagName) || (parent && measure(parent).words === measure(at).words)) continue;
      share /= 2;
      level++;
    }
  }
  let best = root;
  let top = 0;
  for (const [element, score] of scores) {
    const marked =
      attributeOf(element, "itemprop") === "articleBody" ? 1.5 : hasMainContentName(element) ? 1.2 : 1;
    const value = score * marked * (1 - measure(element).linkDensity);
    if (value > top) [best, top] = [element, value];
  }
  return best;
}

/** Pictures or advertisements may split an article into similar parts. Returns the element that holds them all. */
function withSimilarParts(best: Element, root: Element, measure: TextStatsLookup): Element {
  const kind = (element: Element) =>
    `${element.tagName} ${attributeOf(element, "class")?.trim().split(/\s+/)[0]}`;
  let whole = best;
  let part = best;
  for (let level = 0; level < 3 && part !== root; level++) {
    const parent = parentElementOf(part);
    if (!parent || part.tagName === "article") break;
    const siblings = parent.childNodes.filter(isElement).filter((each) => each !== part);
    const similar = siblings.filter((each) => kind(each) === kind(part));
    const stats = measure(similar);
    const named = attributeOf(part, "class") !== undefined || part.tagName === "section";
    const alike = similar.some((each) => part === best || firstElement(each, (e) => kind(e) === kind(best)));
    if (named && alike && stats.words >= 30 && stats.linkDensity < 0.25) whole = parent;
    // A wrapper that adds no text does not count as a level.
    if (measure(parent).words <= measure(part).words) level--;
    part = parent;
  }
  return whole;
}

/** Removes an element's text but leaves its pictures. */
function removeText(element: Element): void {
  const pictures = findElements(element, "img");
  if (pictures.length === 0) removeFromTree([element]);
  else removeFromTree(findElements(element, (e) => !pictures.some((p) => containsElement(e, p))));
}

function removeClutter(article: Element, measure: TextStatsLookup): void {
  const all = measure(article).words;
  const visit = (element: Element): void => {
    const { tagName } = element;
    const { words, blocks, linkDensity } = measure(element);
    const isMinor = words < 0.4 * all;
    const isLinkList = blocks > 0 && words > 2 && linkDensity > (tagName === "p" ? 0.8 : 0.55);
    const quoted = () => firstElement(element, /^(?:blockquote|pre|table)$/);
    if (/^(?:pre|code|table|blockquote)$/.test(tagName) && !isUnlikelyContent(element)) return;
    if (isMinor && isUnlikelyContent(element) && !isHeading(element) && !quoted()) removeFromTree([element]);
    else if (isMinor && words > 0 && hasArticleExtraName(element) && !quoted()) removeText(element);
    else if (isMinor && (tagName === "form" || isLinkList)) removeFromTree([element]);
    else for (const child of element.childNodes.filter(isElement)) visit(child);
  };
  for (const child of article.childNodes.filter(isElement)) visit(child);
}

/** Removes headings at the end of the article, whose sections were removed as clutter. */
function dropDanglingHeadings(article: Element): void {
  const filled = (node: ChildNode) =>
    visibleText(node) !== "" || (isElement(node) && firstElement(node, "img") !== undefined);
  for (let last = article.childNodes.findLast(filled); last && isHeading(last); ) {
    removeFromTree([last]);
    last = article.childNodes.findLast(filled);
  }
}

/** Finds the text of a news or blog page by scoring its paragraphs, and removes the clutter from it. */
export function findArticle(body: Element): Element | undefined {
  // Pictures count as no words here.
  const runs = textRunsOf(body).map((run) => (isElement(run.node) ? { ...run, words: 0 } : run));
  const measure = measureTextStats(body, runs, NO_SHARED_TEMPLATE);
  const article = withSimilarParts(bestContainer(body, measure), body, measure);
  // An index or a gallery has no article: its best prose is the footer, outside `main`.
  const { words } = measure(article);
  const main = firstElement(body, (each) => hasMainContentRole(each) && measure(each).words > 2 * words);
  const isOutsideMain = main && !containsElement(main, article) && words < 150;
  if (isOutsideMain || words < 25) return undefined;
  removeClutter(article, measure);
  dropDanglingHeadings(article);
  return article;
}
