import { attributeOf, type Element, type ParentNode, textOf } from "../../../html/index.ts";
import { incrementCount } from "../../maps.ts";
import { findElements, firstElement } from "../elements.ts";
import { hasClutterName } from "./element-roles.ts";

/** For each sign of a news or blog engine: the points for one occurrence, and the most points in total. */
const SIGNS = {
  script: [0.5, 20],
  linkedData: [10, 20],
  social: [3, 30],
  clutter: [2, 10],
  article: [5, 5],
  widget: [1, 4],
  menuLink: [0.25, 8],
} as const;

/** Blog engines write absolute links, while sites made of files use relative ones. */
const FROM_ROOT = /^(?:\/|https?:)/;
const MANUAL_GENERATOR = /sphinx|docutils|doxygen|docbook|mkdocs|doc\b/i;

function signOf(element: Element): keyof typeof SIGNS | undefined {
  const tag = element.tagName;
  if (tag === "script") {
    if (attributeOf(element, "type") === "application/ld+json") return "linkedData";
    return FROM_ROOT.test(attributeOf(element, "src") ?? "/") ? "script" : undefined;
  }
  if (tag === "meta") {
    const name = attributeOf(element, "property") ?? attributeOf(element, "name") ?? "";
    return /^(?:og|twitter|article|fb):/.test(name) ? "social" : undefined;
  }
  if (tag === "a") {
    const listed = element.parentNode?.nodeName === "li";
    return listed && FROM_ROOT.test(attributeOf(element, "href") ?? "") ? "menuLink" : undefined;
  }
  if (tag === "article") return "article";
  if (/^(?:div|section|aside|ul)$/.test(tag) && hasClutterName(element)) return "clutter";
  return /^(?:form|iframe|time|aside|nav|noscript|button)$/.test(tag) ? "widget" : undefined;
}

export function hasArticleMetadata(document: ParentNode): boolean {
  const says = (element: Element) =>
    element.tagName === "meta"
      ? attributeOf(element, "content")?.toLowerCase() === "article" ||
        attributeOf(element, "property")?.startsWith("article:") === true
      : element.tagName === "script" && /"@type"\s*:\s*"\w*(?:Article|Posting)"/.test(textOf(element));
  return firstElement(document, says) !== undefined;
}

/**
 * Whether a page comes from a news or blog engine. Those surround the text with teasers and comments that differ
 * on every page, so trimming is not enough. Manuals also have social tags, but they show code.
 */
export function isNewsOrBlogPage(document: ParentNode): boolean {
  const counts = new Map<keyof typeof SIGNS, number>();
  let listings = 0;
  for (const element of findElements(document)) {
    const generator = element.tagName === "meta" && attributeOf(element, "name") === "generator";
    if (generator && MANUAL_GENERATOR.test(attributeOf(element, "content") ?? "")) return false;
    if (element.tagName === "pre") listings++;
    const sign = signOf(element);
    if (sign) incrementCount(counts, sign);
  }
  let signs = 0;
  for (const [sign, count] of counts) signs += Math.min(count * SIGNS[sign][0], SIGNS[sign][1]);
  return listings < 3 ? signs >= 12 : signs >= 30 && counts.has("clutter") && hasArticleMetadata(document);
}
