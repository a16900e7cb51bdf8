import { attributeOf, BLOCKS, type ChildNode, type Element, isElement } from "../../../html/index.ts";
import { piecesOf } from "../content/text-runs.ts";
import { countWords, wordKey } from "../content/words.ts";
import { create, findAll, isHeading, isLargeType, lineOf, parentOf, remove } from "../elements.ts";
import { firstOf, type Metas } from "./metadata.ts";
import { cuts, type SiteNames } from "./title-patterns.ts";

/** These set a site's name apart, and hardly occur inside a title. */
const STRONG_SEPARATOR = /\||｜|::|»/;
const PLACEHOLDER =
  /^(?:untitled(?: document| page)?|new page|no title|page title|document|unbenanntes dokument)? ?-?\d*$/i;
/** The number of a chapter or section, as in "2.1 ", "A.3. " or "Chapter 11 - ". */
const NUMBER = /^(?:\p{L}+ \d{1,3}(?:\.\d+)*(?:[.:]| [-–—])|(?:[A-Z]\.)?\d{1,3}(?:\.\d+)*\.?) (?=.*\p{L})/u;

/** The text of a heading, without the permalink sign that generators add. */
const headingText = (nodes: ChildNode | ChildNode[]) => lineOf(nodes).replace(/\s*[¶§🔗]$|\s+#$/u, "");

const isNamedTitle = (element: Element) =>
  /^(?:Mso)?(?:page-?)?(?:title|headline|heading)$/i.test(attributeOf(element, "class") ?? "");

/** A page's only `h1`. With none, the only element that is called its title, if no heading comes before that. */
export function soleHeadline(body: Element): string {
  const all = findAll(body, (each) => isHeading(each) || isNamedTitle(each));
  const tops = all.filter((each) => each.tagName === "h1");
  const [first] = all;
  const name = first && isNamedTitle(first) ? attributeOf(first, "class") : undefined;
  const candidates =
    tops.length === 0 && name ? all.filter((each) => attributeOf(each, "class") === name) : tops;
  const text = candidates.length === 1 ? headingText(candidates) : "";
  return countWords(text) <= 20 ? text : "";
}

export interface TitleClues {
  /** What the head calls the page, without the site's name. Empty if that says nothing. */
  stated: string;
  /** For a lone page that names itself in no other way. It may be the site's name. */
  spare: string;
  /** The head's title is to be taken as it stands. */
  firm: boolean;
  isTitle(text: string): boolean;
}

export function titleClues(metas: Metas, body: Element, siteNames?: SiteNames): TitleClues {
  const whole = firstOf(metas, "<title>") ?? "";
  const firm = firstOf(metas, "dc.title");
  let stated = siteNames?.strip(whole) ?? whole;
  if (stated === whole) {
    const site = wordKey(firstOf(metas, "og:site_name", "application-name") ?? "");
    const sides = cuts(whole).flatMap(({ head, tail }) => [[head, tail] as const, [tail, head] as const]);
    const headings = findAll(body, /^h[12]$/).map(headingText);
    const known = [firstOf(metas, "og:title") ?? "", ...headings].map(wordKey).filter((key) => key !== site);
    const matching = sides.filter(([side]) => known.includes(wordKey(side))).map(([side]) => side);
    const strong = cuts(whole).findLast(({ separator }) => STRONG_SEPARATOR.test(separator));
    stated =
      sides.find(([, other]) => site && wordKey(other) === site)?.[0] ??
      (headings.some((heading) => wordKey(heading) === wordKey(whole)) ? whole : undefined) ??
      matching.sort((a, b) => b.length - a.length)[0] ??
      strong?.head ??
      whole;
  }
  const isPlaceholder = PLACEHOLDER.test(whole) && !/^\d+$/.test(whole);
  if (isPlaceholder || siteNames?.isGeneric(whole)) stated = firstOf(metas, "og:title") ?? "";
  if (siteNames && (stated === "" || siteNames.coversSeveral(whole)) && !firstOf(metas, "og:title")) {
    const headline = soleHeadline(body);
    if (headline && siteNames.isOwnHeadline(headline)) stated = headline;
  }
  stated = firm ?? stated.replace(/^Microsoft Word - /, "");
  const key = wordKey(stated);
  const spare = key === "" && !siteNames?.hasSiblings ? soleHeadline(body) : "";
  return { stated, spare, firm: firm !== undefined, isTitle: (text) => key !== "" && wordKey(text) === key };
}

/** The elements that open the content and could be its headline, outermost first. */
function openers(root: Element): Element[] {
  const found = new Set<Element>();
  const texts = piecesOf(root).filter((piece) => piece.words > 0 && !isElement(piece.node));
  let words = 0;
  for (const piece of texts) {
    const chain: Element[] = [];
    for (let at = parentOf(piece.node); at && at !== root; at = parentOf(at)) chain.unshift(at);
    // After a date or a label only a real heading counts, since any line may mention the title.
    const heading = chain.find(isHeading);
    for (const element of heading ? [heading] : words === 0 ? chain.slice(-4) : []) found.add(element);
    words += piece.words;
    if (words > 12) break;
  }
  return [...found];
}

function standsAlone(element: Element, root: Element): boolean {
  if (/^(?:t[dhr]|tbody|thead|li|dt|dd|pre|caption)$/.test(element.tagName)) return false;
  if (BLOCKS.has(element.tagName)) return true;
  const siblings = element.parentNode?.childNodes ?? [];
  const next = siblings.slice(siblings.indexOf(element) + 1).find((node) => isElement(node) || lineOf(node));
  if (next !== undefined) return next.nodeName === "br" || BLOCKS.has(next.nodeName);
  // It ends its parent, so the parent decides, unless that is all the content there is.
  const parent = parentOf(element);
  if (!parent || parent === root || /^(?:t[dh]|li|dt|dd|pre|caption)$/.test(parent.tagName)) return false;
  return BLOCKS.has(parent.tagName) || standsAlone(parent, root);
}

function looksLikeHeading(element: Element): boolean {
  return (isNamedTitle(element) || isLargeType(element)) && countWords(lineOf(element)) <= 15;
}

/** Chooses the title, and takes the headline that repeats it out of the content. */
export function takeTitle(root: Element, clues: TitleClues, outerHeadline: string): string {
  const stated = wordKey(clues.stated);
  const unnumbered = wordKey(clues.stated.replace(NUMBER, ""));
  const headline = openers(root).find((element) => {
    const text = headingText(element);
    const key = wordKey(text);
    if (key === "" || countWords(text) > 40) return false;
    if (key === stated) return standsAlone(element, root);
    if (stated === "" && !outerHeadline && looksLikeHeading(element)) return standsAlone(element, root);
    if (!isHeading(element) || clues.firm) return false;
    // One letter heads a part of an index.
    if (stated === "" && /^\P{Lo}$/u.test(key) && element.tagName !== "h1") return false;
    if (stated === "") return element.tagName === "h1" || !outerHeadline;
    // The first of several numbered sections may have the page's name, and is still a section.
    const peers = () => findAll(root, (each) => each.tagName === element.tagName).length - 1;
    if (wordKey(text.replace(NUMBER, "")) === unnumbered && peers() === 0) return true;
    return (
      element.tagName === "h1" &&
      (key.includes(stated) || (stated.includes(key) && key.length > stated.length / 3))
    );
  });
  if (!headline) return clues.stated || outerHeadline || clues.spare;
  const text = headingText(headline);
  const pictures = findAll(headline, "img");
  const siblings = headline.parentNode?.childNodes ?? [];
  // Links to the headline, and pictures in it, outlive it.
  const anchors = [headline, ...findAll(headline)].flatMap((each) => {
    const id = attributeOf(each, "id") ?? attributeOf(each, "name");
    return id && each.tagName !== "img" ? create("a", { id }) : [];
  });
  siblings.splice(siblings.indexOf(headline), 0, ...anchors, ...pictures);
  remove([headline]);
  return clues.firm || (!isHeading(headline) && clues.stated) ? clues.stated : text;
}
