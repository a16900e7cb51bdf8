import { posix } from "node:path";
import { attributeOf, BLOCK_TAGS, type ChildNode, type Element, isElement } from "../../../html/index.ts";
import { textRunsOf } from "../content/text-runs.ts";
import { comparableText, countWords } from "../content/words.ts";
import { elementWithAttributes, removeFromTree } from "../edit-tree.ts";
import {
  findElements,
  firstElement,
  hrefOf,
  isHeading,
  isLargeFont,
  parentElementOf,
  visibleText,
} from "../elements.ts";
import { firstMetaValue, type MetaTags } from "./metadata.ts";
import { splitsOfTitle, type TitlePatterns } from "./title-patterns.ts";

/** These separate the site's name from the page's, and hardly occur inside a title. */
const STRONG_SEPARATOR = /\||｜|::|»/;
const PLACEHOLDER =
  /^(?:untitled(?: document| page)?|new page|no title|page title|document|unbenanntes dokument)? ?-?\d*$/i;
/** The number of a chapter or section, as in "2.1 ", "A.3. " or "Chapter 11 - ". */
const NUMBER = /^(?:\p{L}+ \d{1,3}(?:\.\d+)*(?:[.:]| [-–—])|(?:[A-Z]\.)?\d{1,3}(?:\.\d+)*\.?) (?=.*\p{L})/u;

export const isPlaceholderTitle = (title: string) => PLACEHOLDER.test(title) && !/^\d+$/.test(title);

/** The text of a heading, without the permalink sign that generators add. */
const headingText = (nodes: ChildNode | ChildNode[]) => visibleText(nodes).replace(/\s*[¶§🔗]$|\s+#$/u, "");

const isNamedTitle = (element: Element) =>
  /^(?:Mso)?(?:page-?)?(?:title|headline|heading)$/i.test(attributeOf(element, "class") ?? "");

/** The text of a page's only `h1`. Without any, of its only element with a class like `title`, before any heading. */
export function soleHeadline(body: Element): string {
  const all = findElements(body, (each) => isHeading(each) || isNamedTitle(each));
  const tops = all.filter((each) => each.tagName === "h1");
  const [first] = all;
  const name = first && isNamedTitle(first) ? attributeOf(first, "class") : undefined;
  const candidates =
    tops.length === 0 && name ? all.filter((each) => attributeOf(each, "class") === name) : tops;
  const text = candidates.length === 1 ? headingText(candidates) : "";
  return countWords(text) <= 20 ? text : "";
}

const hasBoldStyle = (element: Element) => /font-weight:\s*bold/i.test(attributeOf(element, "style") ?? "");

/** A short first line in bold or large letters, which is how many pages made a headline without a heading. */
function isBoldLine(element: Element): boolean {
  const text = visibleText(element);
  const siblings = element.parentNode?.childNodes ?? [];
  const next = siblings.slice(siblings.indexOf(element) + 1).find((node) => visibleText(node) !== "");
  // A headline that runs over two lines would lose its second half.
  if (next && isElement(next) && hasBoldStyle(element) && hasBoldStyle(next)) return false;
  const isBold = /^(?:b|strong)$/.test(element.tagName) || hasBoldStyle(element);
  return (
    isBold &&
    countWords(text) <= 12 &&
    !/[.:,]$/.test(text) &&
    !firstElement(element, (each) => hrefOf(each) !== undefined)
  );
}

interface TitleHints {
  /** The title from the head, without the site's name. Empty if it is a placeholder, or the same on most pages. */
  headTitle: string;
  /** The last resort for a single page. It may be the site's name. */
  fallback: string;
  /** The title comes from Dublin Core, so no headline may replace it. */
  isFinal: boolean;
  isTitle(text: string): boolean;
}

export function titleHints(
  metas: MetaTags,
  body: Element,
  titlePatterns?: TitlePatterns,
  source = "",
): TitleHints {
  const whole = firstMetaValue(metas, "<title>") ?? "";
  const ogTitle = firstMetaValue(metas, "og:title");
  const statedTitle = firstMetaValue(metas, "dc.title");
  // A copy of the head's title has the site's name in it too.
  const finalTitle = statedTitle === whole ? (titlePatterns?.strip(whole) ?? whole) : statedTitle;
  let headTitle = titlePatterns?.strip(whole) ?? whole;
  if (headTitle === whole) {
    const site = comparableText(firstMetaValue(metas, "og:site_name", "application-name") ?? "");
    const splits = splitsOfTitle(whole);
    const sides = splits.flatMap(({ head, tail }) => [[head, tail] as const, [tail, head] as const]);
    const headings = findElements(body, /^h[12]$/).map(headingText);
    const known = [ogTitle ?? "", ...headings].map(comparableText).filter((key) => key !== site);
    const matching = sides.filter(([side]) => known.includes(comparableText(side))).map(([side]) => side);
    const strong = splits.findLast(({ separator }) => STRONG_SEPARATOR.test(separator));
    headTitle =
      sides.find(([, other]) => site && comparableText(other) === site)?.[0] ??
      (headings.some((heading) => comparableText(heading) === comparableText(whole)) ? whole : undefined) ??
      matching.sort((a, b) => b.length - a.length)[0] ??
      strong?.head ??
      whole;
  }
  // Some editors fill in the file's name.
  const isFileName =
    /\p{Ll}/u.test(whole) && whole === whole.toLowerCase() && whole === posix.parse(source).name;
  // A title is meant for the page if a heading repeats the part that is not the site's name.
  const isAHeading = (text: string) =>
    findElements(body, isHeading).some((each) => headingText(each) === text);
  const isShared =
    titlePatterns?.isGeneric(whole) ||
    (titlePatterns?.isOverused(whole, source) && !ogTitle && !(headTitle !== whole && isAHeading(headTitle)));
  if (isPlaceholderTitle(whole) || isFileName || isShared) headTitle = ogTitle ?? "";
  if (titlePatterns && (headTitle === "" || titlePatterns.coversSeveral(whole)) && !ogTitle) {
    const headline = soleHeadline(body);
    if (headline && titlePatterns.isOwnHeadline(headline)) headTitle = headline;
  }
  headTitle = finalTitle ?? headTitle.replace(/^Microsoft Word - /, "");
  const key = comparableText(headTitle);
  const fallback = key === "" && !titlePatterns?.hasSiblings ? soleHeadline(body) : "";
  const isTitle = (text: string) => key !== "" && comparableText(text) === key;
  return { headTitle, fallback, isFinal: finalTitle !== undefined, isTitle };
}

/** The elements that open the content and could be its headline, outermost first. */
function headlineCandidates(root: Element): Element[] {
  const found = new Set<Element>();
  const texts = textRunsOf(root).filter((run) => run.words > 0 && !isElement(run.node));
  let words = 0;
  for (const run of texts) {
    const chain: Element[] = [];
    for (let at = parentElementOf(run.node); at && at !== root; at = parentElementOf(at)) chain.unshift(at);
    // After a date or a label only a real heading counts, since any line may mention the title.
    const heading = chain.find(isHeading);
    for (const element of heading ? [heading] : words === 0 ? chain.slice(-4) : []) found.add(element);
    words += run.words;
    if (words > 12) break;
  }
  return [...found];
}

function standsAlone(element: Element, root: Element): boolean {
  if (/^(?:t[dhr]|tbody|thead|li|dt|dd|pre|caption)$/.test(element.tagName)) return false;
  if (BLOCK_TAGS.has(element.tagName)) return true;
  const siblings = element.parentNode?.childNodes ?? [];
  const next = siblings
    .slice(siblings.indexOf(element) + 1)
    .find((node) => isElement(node) || visibleText(node));
  if (next !== undefined) return next.nodeName === "br" || BLOCK_TAGS.has(next.nodeName);
  // The element is last in its parent, so the parent decides, unless the parent is the whole content.
  const parent = parentElementOf(element);
  if (!parent || parent === root || /^(?:t[dh]|li|dt|dd|pre|caption)$/.test(parent.tagName)) return false;
  return BLOCK_TAGS.has(parent.tagName) || standsAlone(parent, root);
}

function looksLikeHeading(element: Element): boolean {
  return (
    (isNamedTitle(element) || isBoldLine(element) || isLargeFont(element)) &&
    countWords(visibleText(element)) <= 15
  );
}

/** Editors that position each line write a headline of two lines as two `h1` elements of one class. */
function linesOfHeadline(first: Element): Element[] {
  const name = first.tagName === "h1" && attributeOf(first, "class");
  const siblings = first.parentNode?.childNodes ?? [];
  const next = siblings
    .slice(siblings.indexOf(first) + 1)
    .find((node) => isElement(node) || visibleText(node));
  const goesOn =
    name && next && isElement(next) && next.tagName === "h1" && attributeOf(next, "class") === name;
  return goesOn ? [first, ...linesOfHeadline(next)] : [first];
}

/** Chooses the title, and removes the headline that repeats it from the content. */
export function extractTitle(root: Element, hints: TitleHints, outerHeadline: string): string {
  const headTitle = comparableText(hints.headTitle);
  const unnumbered = comparableText(hints.headTitle.replace(NUMBER, ""));
  const headline = headlineCandidates(root).find((element) => {
    const text = headingText(element);
    const key = comparableText(text);
    if (key === "" || countWords(text) > 40) return false;
    if (key === headTitle) return standsAlone(element, root);
    // A long sentence is no title, even if it is set as a heading.
    if (headTitle === "" && countWords(text) > 12 && /[^.]\.$/.test(text)) return false;
    if (headTitle === "" && !outerHeadline && looksLikeHeading(element)) return standsAlone(element, root);
    if (!isHeading(element) || hints.isFinal) return false;
    // A single letter is a heading in an index, not a title.
    if (headTitle === "" && /^\P{Lo}$/u.test(key) && element.tagName !== "h1") return false;
    if (headTitle === "") return element.tagName === "h1" || !outerHeadline;
    // The first of several numbered sections may have the page's name, and is still a section.
    const peers = () => findElements(root, element.tagName).length - 1;
    if (comparableText(text.replace(NUMBER, "")) === unnumbered && peers() === 0) return true;
    if (element.tagName !== "h1") return false;
    return key.includes(headTitle) || (headTitle.includes(key) && key.length > headTitle.length / 3);
  });
  if (!headline) return hints.headTitle || outerHeadline || hints.fallback;
  const lines = linesOfHeadline(headline);
  const text = headingText(lines);
  const pictures = lines.flatMap((line) => findElements(line, "img"));
  const siblings = headline.parentNode?.childNodes ?? [];
  // Anchors and pictures in the headline are kept.
  const anchors = lines
    .flatMap((line) => [line, ...findElements(line)])
    .flatMap((each) => {
      const id = attributeOf(each, "id") ?? attributeOf(each, "name");
      return id && each.tagName !== "img" ? elementWithAttributes("a", { id }) : [];
    });
  siblings.splice(siblings.indexOf(headline), 0, ...anchors, ...pictures);
  removeFromTree(lines);
  return hints.isFinal || (!isHeading(headline) && hints.headTitle)
    ? hints.headTitle
    : text.replace(/\s*:$/, "");
}
