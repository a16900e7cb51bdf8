import { attributeOf, type ChildNode, type Element, isElement } from "../../../html/index.ts";
import { increment, memoise } from "../../maps.ts";
import { contains, find, findAll, isHeading, lineOf, parentOf, remove } from "../elements.ts";
import {
  isDeclaredContent,
  isHidden,
  isNamedChrome,
  isNamedClutter,
  isNamedContent,
  isNamedFurniture,
} from "./element-roles.ts";
import { ALONE } from "./template.ts";
import { piecesOf } from "./text-runs.ts";
import { type Measurer, measurePage } from "./text-stats.ts";
import { blocksOf } from "./trim-boilerplate.ts";

const TEXT_BLOCKS = /^(?:p|pre|li|dd|dt|blockquote|h[1-6]|figcaption)$/;
const TRANSPARENT = /^(?:ul|ol|dl|tr|tbody|table|blockquote|span|font)$/;
/** Shorter runs of text are as likely to be labels as sentences. */
const SENTENCE_WORDS = 8;

/** Measures the text alone: pictures count as no words. */
function measured(root: Element): Measurer {
  const pieces = piecesOf(root).map((piece) => (isElement(piece.node) ? { ...piece, words: 0 } : piece));
  return measurePage(root, pieces, ALONE);
}

/** The words of prose that each element holds in lines of its own. */
function proseOf(root: Element, measure: Measurer): Map<Element, number> {
  const prose = new Map<Element, number>();
  for (const element of [root, ...findAll(root, (each) => measure(each).blocks > 0)]) {
    let words = 0;
    for (const line of blocksOf(element, measure)) {
      const size = measure(line);
      if (size.blocks > 0 || size.words < SENTENCE_WORDS || size.linkDensity > 0.5) continue;
      words += size.words - size.linked;
    }
    if (words > 0 && !isHeading(element)) prose.set(element, words);
  }
  return prose;
}

function isUnlikely(element: Element): boolean {
  return isNamedClutter(element) || isNamedChrome(element) || isHidden(element);
}

/** The element whose paragraphs hold the most prose. Each unlikely name above a paragraph discounts it. */
function bestContainer(root: Element, measure: Measurer): Element {
  const scores = new Map<Element, number>();
  const trustOf = memoise((element: Element): number => {
    if (element === root) return 1;
    const discount = isNamedClutter(element) ? 0.15 : isUnlikely(element) ? 0.4 : 1;
    return trustOf(parentOf(element) ?? root) * discount;
  });
  for (const [element, words] of proseOf(root, measure)) {
    let share = words * trustOf(element);
    let at = TEXT_BLOCKS.test(element.tagName) ? parentOf(element) : element;
    for (let level = 0; at && level < 4; at = at === root ? undefined : parentOf(at)) {
      increment(scores, at, share);
      // A wrapper around a single thing is no step away from it.
      const parent = parentOf(at);
      if (TRANSPARENT.test(at.tagName) || (parent && measure(parent).words === measure(at).words)) continue;
      share /= 2;
      level++;
    }
  }
  let best = root;
  let top = 0;
  for (const [element, score] of scores) {
    const marked =
      attributeOf(element, "itemprop") === "articleBody" ? 1.5 : isNamedContent(element) ? 1.2 : 1;
    const value = score * marked * (1 - measure(element).linkDensity);
    if (value > top) [best, top] = [element, value];
  }
  return best;
}

/** An article cut into like parts by pictures or advertisements: the element that holds all the parts. */
function withLikeParts(best: Element, root: Element, measure: Measurer): Element {
  const kind = (element: Element) =>
    `${element.tagName} ${attributeOf(element, "class")?.trim().split(/\s+/)[0]}`;
  let whole = best;
  let part = best;
  for (let level = 0; level < 3 && part !== root; level++) {
    const parent = parentOf(part);
    if (!parent || part.tagName === "article") break;
    const wanted = kind(part);
    const like = parent.childNodes.filter(isElement).filter((each) => each !== part && kind(each) === wanted);
    const size = measure(like);
    const named = attributeOf(part, "class") !== undefined || part.tagName === "section";
    const alike = like.some((each) => part === best || find(each, (inner) => kind(inner) === kind(best)));
    if (named && alike && size.words >= 30 && size.linkDensity < 0.25) whole = parent;
    if (measure(parent).words > measure(part).words) part = parent;
    else [part, level] = [parent, level - 1];
  }
  return whole;
}

/** Removes an element's text but leaves its pictures. */
function clear(element: Element): void {
  const pictures = findAll(element, "img");
  if (pictures.length === 0) remove([element]);
  else remove(findAll(element, (e) => !pictures.some((p) => contains(e, p))));
}

function clean(article: Element, measure: Measurer): void {
  const all = measure(article).words;
  const visit = (element: Element): void => {
    const size = measure(element);
    const minor = size.words < 0.4 * all;
    const block = size.blocks > 0;
    const quoted = () => find(element, /^(?:blockquote|pre|table)$/);
    if (/^(?:pre|code|table|blockquote)$/.test(element.tagName) && !isUnlikely(element)) return;
    if (minor && isUnlikely(element) && !isHeading(element) && !quoted()) remove([element]);
    else if (minor && size.words > 0 && isNamedFurniture(element) && !quoted()) clear(element);
    else if (minor && element.tagName === "form") remove([element]);
    else if (minor && block && size.linkDensity > (element.tagName === "p" ? 0.8 : 0.55) && size.words > 2) {
      remove([element]);
    } else for (const child of element.childNodes.filter(isElement)) visit(child);
  };
  for (const child of article.childNodes.filter(isElement)) visit(child);
}

/** A heading left at the end introduced something that has gone. */
function dropDanglingHeadings(article: Element): void {
  const filled = (node: ChildNode) =>
    lineOf(node) !== "" || (isElement(node) && find(node, "img") !== undefined);
  for (let last = article.childNodes.findLast(filled); last && isHeading(last); ) {
    remove([last]);
    last = article.childNodes.findLast(filled);
  }
}

/** Finds the text of a news or blog page by scoring its paragraphs, and clears it of what is not the text. */
export function findArticle(body: Element): Element | undefined {
  const measure = measured(body);
  const article = withLikeParts(bestContainer(body, measure), body, measure);
  // An index or a gallery has no article, and its best prose is the footer.
  const { words } = measure(article);
  const main = find(body, (each) => isDeclaredContent(each) && measure(each).words > 2 * words);
  const astray = main && !contains(main, article) && words < 150;
  if (astray || words < 25) return undefined;
  clean(article, measure);
  dropDanglingHeadings(article);
  return article;
}
