/** What the trimmed parts of one page may say about the site: its name, its logo and its footer. */
import { attributeOf, type Element, escapeHtml, type ParentNode } from "../../../html/index.ts";
import { hasFooterName } from "../content/element-roles.ts";
import { countWords } from "../content/words.ts";
import { findElements, hrefOf, parentElementOf, visibleText } from "../elements.ts";
import { cleanLabel, type Line, textOfLine } from "./lines.ts";
import { isInternal, type LinkResolver } from "./link-blocks.ts";
import { CONTENT_MARK } from "./trimmed-tree.ts";

export interface Picture {
  url: string;
  alt: string;
  /** Where it leads, if it is a link. */
  link?: string;
  /** Its name, id or class says that it is a logo (2) or a banner (1). Those of the elements around it count less. */
  hint: number;
  /** It comes before the content, and is too large for a bullet. */
  isAtTop: boolean;
  /** Its width divided by its height, if the markup gives both. */
  aspect?: number;
}

const CREDIT = /©|\(c\)\s*\d{4}|\bcopyright\b|all rights\b/i;
/** A telephone number, an e-mail address, or a postcode after a comma. */
const CONTACT =
  /\b(?:tel|tél|phone|telephone|telefon|fon|fax|call)\b\D{0,12}\d[\d ()./-]{5,}|\(?\b\d{3}\)?[ .-]\d{3}[.-]\d{4}\b|\w@[\w-]+\.\w|, (?:[A-Z]{2}\.? )?\d{5}\b/i;
const MAX_FOOTER_WORDS = 60;
const MAX_TAGLINE_WORDS = 20;
const MAX_PICTURES = 12;

function namesAround(element: Element | undefined, levels: number): string {
  if (!element || levels === 0) return "";
  return `${attributeOf(element, "id") ?? ""} ${attributeOf(element, "class") ?? ""} ${namesAround(parentElementOf(element), levels - 1)}`;
}

function linkAround(element: Element | undefined): string | undefined {
  return element && (hrefOf(element) ?? linkAround(parentElementOf(element)));
}

/** In pixels, from an attribute or a style. */
function sizeOf(picture: Element, side: string): number | undefined {
  const styled = new RegExp(`(?:^|[;\\s])${side}:\\s*(\\d+)px`).exec(
    attributeOf(picture, "style") ?? "",
  )?.[1];
  return Number(styled ?? attributeOf(picture, side)) || undefined;
}

function hintIn(names: string): number {
  return /logo|crest|brand/i.test(names)
    ? 2
    : Number(/banner|masthead|head|kopf|tit(?:le|el|re)/i.test(names));
}

export function picturesOf(body: Element, resolve: LinkResolver): Picture[] {
  const all = findElements(body, ({ tagName }) => tagName === "img" || tagName === CONTENT_MARK);
  const contentAt = all.findIndex(({ tagName }) => tagName === CONTENT_MARK);
  const pictures = all.flatMap((picture, at) => {
    const [src = "", alt = "", href] = [
      attributeOf(picture, "src"),
      attributeOf(picture, "alt"),
      linkAround(picture),
    ];
    const isTiny = ["width", "height"].some((side) => (sizeOf(picture, side) ?? 99) < 24);
    const url = src && !isTiny && !/spacer|blank|pixel|clear|shim/i.test(src) && resolve(src);
    if (!url || !isInternal(url)) return [];
    const hint =
      hintIn(`${src.replace(/.*\//, "")} ${alt} ${namesAround(picture, 1)}`) ||
      0.75 * hintIn(namesAround(picture, 3));
    const isAtTop = (contentAt < 0 || at < contentAt) && (sizeOf(picture, "width") ?? 0) >= 60;
    const aspect = Number(sizeOf(picture, "width")) / Number(sizeOf(picture, "height")) || undefined;
    return { url, alt: cleanLabel(alt), link: href && (resolve(href) ?? href), hint, isAtTop, aspect };
  });
  return pictures.slice(0, MAX_PICTURES);
}

export function faviconOf(document: ParentNode, resolve: LinkResolver): string | undefined {
  const links = findElements(document, "link").filter((link) =>
    /(?:^|\s)icon(?:\s|$)/i.test(attributeOf(link, "rel") ?? ""),
  );
  return links.map((link) => resolve(attributeOf(link, "href") ?? "")).find(isInternal);
}

/** The headline above the content, which is the site's name if most pages have it. */
export function bannerTextOf(body: Element): string | undefined {
  const isBanner = (each: Element) =>
    each.tagName === "h1" || /logo|brand|site-?(?:name|title)/i.test(namesAround(each, 1));
  return findElements(body, isBanner)
    .map(visibleText)
    .find((text) => text && countWords(text) <= 10);
}

export function taglineOf(body: Element): string | undefined {
  const isTagline = (each: Element) =>
    /slogan|tagline|motto|(?:site|blog)[-_]?desc/i.test(namesAround(each, 1));
  return findElements(body, isTagline)
    .map(visibleText)
    .findLast((text) => text && countWords(text) <= MAX_TAGLINE_WORDS);
}

function isInFooter(element: Element | undefined): boolean {
  return element !== undefined && (hasFooterName(element) || isInFooter(parentElementOf(element)));
}

/** Each line of credits or contact details as HTML. Links to the site's own pages belong to the menu, so here they are plain text. */
export function footerLinesOf(lines: Line[], resolve: LinkResolver): string[] {
  const lastCredit = lines.findLastIndex((line) => CREDIT.test(textOfLine(line)));
  return lines.flatMap((line, at) => {
    const { parts, isAfterContent } = line;
    const text = textOfLine(line);
    const unlinked = countWords(parts.map((part) => (part.href === undefined ? part.text : " ")).join(""));
    const isLast = isAfterContent && (at >= lines.length - 3 || (lastCredit >= 0 && at > lastCredit));
    const isFooter = isLast || isInFooter(parts[0] && parentElementOf(parts[0].node));
    const isMenu =
      parts.filter(({ href }) => href && isInternal(resolve(href))).length > (line.depth >= 1 ? 0 : 1);
    if (
      countWords(text) > MAX_FOOTER_WORDS ||
      text.endsWith(":") ||
      !(CREDIT.test(text) || (!isMenu && (CONTACT.test(text) ? unlinked >= 1 : isFooter && unlinked >= 2)))
    )
      return [];
    const html = parts.map(({ text, href }) => {
      const url = href && resolve(href);
      return url && !isInternal(url)
        ? `<a href="${escapeHtml(url)}">${escapeHtml(text)}</a>`
        : escapeHtml(text);
    });
    return html.join("").replace(/\s+/g, " ").trim();
  });
}
