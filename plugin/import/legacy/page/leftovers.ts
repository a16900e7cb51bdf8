/** Mends what made sense only with the old page's stylesheet, scripts or fixed width. */
import {
  attributeOf,
  BLOCK_TAGS,
  type ChildNode,
  createText,
  type Element,
  isElement,
  isText,
} from "../../../html/index.ts";
import { countWords } from "../content/words.ts";
import { addClass, removeFromTree, setElementAttribute, setElementChildren } from "../edit-tree.ts";
import { findElements, firstElement, hrefOf, parentElementOf, visibleText } from "../elements.ts";
import { holdsBlock } from "./columns.ts";
import { pixelsOf, removeStyles, styleOf } from "./inline-style.ts";

/** The size of the theme's text, in pixels. */
const TEXT_SIZE = 18;
/** A taller picture is no symbol in a line of text. */
const SYMBOL_HEIGHT = 60;
/** Text has room beside a picture of this width, even on a phone. */
const THUMBNAIL_WIDTH = 200;

const isShown = (node: ChildNode) => isElement(node) || (isText(node) && /\S/.test(node.value));

/** A line such as "Credits:", which ends in the empty element that a script or a template was to fill. */
function isEmptyLabel(line: Element): boolean {
  if (!/^(?:div|p|li)$/.test(line.tagName)) return false;
  const slot = line.childNodes.findLast(isShown);
  if (!slot || !isElement(slot) || slot.tagName !== "span" || slot.childNodes.some(isShown)) return false;
  return (
    /^[^:]{1,30}:$/.test(visibleText(line)) && !holdsBlock(line) && !firstElement(line, /^(?:a|img|input)$/)
  );
}

/** Returns true if there were any. */
export function removeEmptyLabels(root: Element): boolean {
  const labels = findElements(root, isEmptyLabel);
  removeFromTree(labels);
  return labels.length > 0;
}

/** A link that showed only an icon from the old site's font would be invisible. */
function labelIconLink(link: Element): void {
  const href = hrefOf(link) ?? "";
  const icon = firstElement(link, (each) => /(?:^|\s)fa[bsr]?-|icon/.test(attributeOf(each, "class") ?? ""));
  if (!icon || visibleText(link) || firstElement(link, "img")) return;
  // A query marks the buttons that share the page.
  const [, scheme, address] = /^(mailto:|tel:|https?:\/\/(?:www\.)?)([^/?#]+)[^?]*$/i.exec(href) ?? [];
  if (!scheme || !address) return;
  const symbol = { "mailto:": "✉", "tel:": "☎" }[scheme.toLowerCase()];
  setElementChildren(link, [createText(symbol ?? ` ${address} `)]);
  if (symbol) setElementAttribute(link, "aria-label", address);
}

/** A picture that starts a text was set apart from it by the stylesheet. Without that, it sits on the first line. */
function setPictureApart(picture: Element): void {
  const link = parentElementOf(picture);
  const outer = link?.tagName === "a" && !visibleText(link) ? link : picture;
  const [width = 0, height = 0] = ["width", "height"].map((side) => pixelsOf(attributeOf(picture, side)));
  const isPlaced =
    attributeOf(picture, "align") ||
    styleOf(picture).has("float") ||
    /align/.test(attributeOf(picture, "class") ?? "");
  const parent = parentElementOf(outer);
  if (height < SYMBOL_HEIGHT || isPlaced || !parent || !/^(?:div|p)$/.test(parent.tagName)) return;
  const shown = parent.childNodes.filter(isShown);
  const end = shown.findIndex(({ nodeName }) => nodeName === "br" || BLOCK_TAGS.has(nodeName));
  const line = end < 0 ? shown : shown.slice(0, end);
  if (line[0] !== outer || !line[1] || !visibleText(line[1]) || countWords(visibleText(line)) < 3) return;
  addClass(picture, width <= THUMBNAIL_WIDTH ? "before-text alignleft" : "before-text");
}

/** A line break, or a paragraph with nothing to see or link to. */
function isEmptyLine(node?: ChildNode): boolean {
  if (!node || !isElement(node)) return false;
  if (node.tagName === "br") return node.attrs.length === 0;
  const isMore = (each: Element) =>
    !/^(?:p|br|span|font|b|i|strong|em)$/.test(each.tagName) || attributeOf(each, "id") !== undefined;
  return node.tagName === "p" && !isMore(node) && !firstElement(node, isMore) && !visibleText(node);
}

/** Empty lines made room for a picture, or filled a column. One of them stays. */
function removeEmptyLines(parent: Element): void {
  const shown = parent.childNodes.filter(isShown);
  // The first line break only ends its line.
  const isExtra = (node: ChildNode, at: number) =>
    isEmptyLine(shown[at - 1]) && (node.nodeName === "p" || isEmptyLine(shown[at - 2])) && isEmptyLine(node);
  removeFromTree(shown.filter(isExtra));
}

/** A fixed size was meant for the old page's body text, and would be small print beside the theme's. */
function removeSmallFontSize(element: Element): void {
  if (element.tagName === "font" && /^[1-3]$/.test(attributeOf(element, "size") ?? ""))
    setElementAttribute(element, "size", undefined);
  const size = styleOf(element).get("font-size") ?? "";
  if (/p[xt]$/i.test(size) && (pixelsOf(size) ?? 0) <= TEXT_SIZE)
    removeStyles(element, (name) => name === "font-size" || name === "line-height");
}

export function mendLeftovers(root: Element): void {
  const spaced = new Set<Element>();
  for (const element of findElements(root)) {
    const parent = parentElementOf(element);
    if (element.tagName === "a") labelIconLink(element);
    if (element.tagName === "img") setPictureApart(element);
    if (/^(?:br|p)$/.test(element.tagName) && parent && parent.tagName !== "pre") spaced.add(parent);
    if (element.attrs.length > 0) removeSmallFontSize(element);
  }
  spaced.forEach(removeEmptyLines);
}
