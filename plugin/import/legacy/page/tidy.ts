import {
  attributeOf,
  type ChildNode,
  createText,
  type Element,
  embedPageUrl,
  isComment,
  isElement,
  isText,
} from "../../../html/index.ts";
import { CONTENT_ID_OR_CLASS } from "../content/element-roles.ts";
import {
  elementWithAttributes,
  renameElement,
  replaceInTree,
  setElementAttribute,
  setElementChildren,
  wrapInTag,
} from "../edit-tree.ts";
import {
  findElements,
  firstElement,
  hrefOf,
  parentElementOf,
  soleElement,
  visibleText,
} from "../elements.ts";
import { elementToXml } from "./parse.ts";

const isBlank = (node: ChildNode) => isComment(node) || (isText(node) && !/\S/.test(node.value));
const anchorOf = (element: Element) =>
  attributeOf(element, "id") ?? (element.tagName === "a" ? attributeOf(element, "name") : undefined);

export function anchorIdsIn(root: Element): Set<string> {
  return new Set(findElements(root).flatMap((element) => anchorOf(element) ?? []));
}

/** A label for a link: the host of another site, or the name of a file. */
function nameOf(url: string): string {
  const path = url.replace(/[?#].*/, "");
  return /^(?:https?:)?\/\/([^/?#]+)/i.exec(url)?.[1] ?? path.slice(path.lastIndexOf("/") + 1);
}

function linkTo(url: string | undefined, label?: string): ChildNode[] {
  if (!url || /^(?:about|javascript|data):/i.test(url)) return [];
  return [wrapInTag("a", [createText(label || nameOf(url))], { href: embedPageUrl(url) })];
}

const URL_IN_SCRIPT =
  /(?:open|pop|win|location)[\w.]*\s*[(=]\s*(["'])([^"'<>]+\.(?:s?html?|gif|jpe?g|png|pdf)(?:[?#][^"']*)?)\1(?!\s*\+)/i;

/** Gives a link that worked only by script, such as a pop-up, the URL that the script opens. */
function restoreScriptedHref(link: Element): void {
  const href = attributeOf(link, "href") ?? "";
  if (!/^\s*(?:#?$|javascript:)/i.test(href)) return;
  const url = URL_IN_SCRIPT.exec(`${href};${attributeOf(link, "onclick") ?? ""}`)?.[2];
  if (url) setElementAttribute(link, "href", url);
}

/** A small picture that only ran a script, such as the arrow of a slide show. */
function isScriptButton(link: Element): boolean {
  const picture =
    /^\s*javascript:[^"']*$/i.test(hrefOf(link) ?? "") && !visibleText(link) && firstElement(link, "img");
  return picture ? ["width", "height"].every((side) => Number(attributeOf(picture, side)) <= 48) : false;
}

/** Stores an SVG document and returns its URL, or undefined if drawings cannot be stored. */
type SaveDrawing = (svg: string) => string | undefined;

/** The filter allows no inline SVG, so a drawing becomes an `<img>`, described by the text in it. */
function drawingToImage(svg: Element, save: SaveDrawing, number: number): ChildNode[] | undefined {
  const words = findElements(svg, "text").map(visibleText).join(" ");
  const isIcon = words === "" && findElements(svg).length < 8;
  if (isIcon) return undefined;
  const src = save(elementToXml(svg));
  if (!src) return words ? [wrapInTag("span", [createText(words)])] : undefined;
  if (!words) return [elementWithAttributes("img", { src, alt: "" })];
  const id = `drawing-${number}-words`;
  const description = wrapInTag("span", [createText(words)], { id, hidden: "" });
  return [elementWithAttributes("img", { src, alt: "Diagram", "aria-describedby": id }), description];
}

/** Replaces content that needed script or a plug-in, and that the filter would drop, with links or images. */
export function replaceScriptedContent(root: Element, save: SaveDrawing): void {
  let drawings = 0;
  replaceInTree(root, (node) => {
    if (isComment(node)) return [];
    if (!isElement(node)) return undefined;
    const tag = node.tagName;
    const parent = parentElementOf(node);
    if (tag === "svg" && parent && parent.namespaceURI !== node.namespaceURI)
      return drawingToImage(node, save, ++drawings);
    if (tag === "noscript") return firstElement(node, "img") ? node.childNodes : [];
    // An empty element stays too, so that the filter reports dropping it and makes no second link.
    if (tag === "iframe" || tag === "embed")
      return [
        elementWithAttributes(tag, {}),
        ...linkTo(attributeOf(node, "src"), attributeOf(node, "title")),
      ];
    if (tag === "object" && /\.(?:svg|png|gif|jpe?g)$/i.test(attributeOf(node, "data") ?? "")) {
      return [elementWithAttributes("img", { src: attributeOf(node, "data") ?? "", alt: visibleText(node) })];
    }
    if (tag === "object" && !firstElement(node, "a")) return [node, ...linkTo(attributeOf(node, "data"))];
    if (/^(?:xmp|listing|plaintext)$/.test(tag)) renameElement(node, "pre");
    // The filter keeps only the text of these, which needs spaces around it.
    if (/^(?:marquee|layer|multicol|applet)$/.test(tag))
      setElementChildren(node, [createText(" "), ...node.childNodes, createText(" ")]);
    if (node.attrs.length === 0) return undefined;
    if (tag === "a" || tag === "area") restoreScriptedHref(node);
    if (tag === "a" && isScriptButton(node)) return [];
    // Link targets named frames that are gone, and so is the script that showed a hidden part.
    if (!/^_blank$/i.test(attributeOf(node, "target") ?? "_blank"))
      setElementAttribute(node, "target", undefined);
    const style = attributeOf(node, "style");
    if (style && attributeOf(node, "id") && /display\s*:\s*none/i.test(style)) {
      setElementAttribute(node, "style", style.replace(/display\s*:\s*none\s*;?/i, "").trim() || undefined);
    }
    // The node's file wraps the body in an element with this id.
    if (attributeOf(node, "id") === "content") setElementAttribute(node, "id", undefined);
    return undefined;
  });
}

function isFiller(node: ChildNode): boolean {
  if (isBlank(node)) return true;
  if (!isElement(node) || anchorOf(node) !== undefined) return false;
  return /^(?:hr|br|p|div|center|font|span)$/.test(node.tagName) && node.childNodes.every(isFiller);
}

/** Returns the content without the wrappers around all of it, and without rules and gaps at its start and end. */
export function stripContentWrappers(root: Element): ChildNode[] {
  const anchors: ChildNode[] = [];
  for (let box = root; ; ) {
    const id = attributeOf(box, "id");
    if (id && box.tagName !== "body" && !CONTENT_ID_OR_CLASS.test(id))
      anchors.push(elementWithAttributes("a", { id }));
    const first = box.childNodes.findIndex((node) => !isFiller(node));
    const last = box.childNodes.findLastIndex((node) => !isFiller(node));
    const nodes = box.childNodes.slice(Math.max(first, 0), last + 1);
    const only = soleElement(nodes);
    const isPlain = only && /^(?:div|main|article|section)$/.test(only.tagName);
    if (
      !isPlain ||
      /^(?:thumbnails|side-by-side)$/.test(attributeOf(only, "class") ?? "") ||
      attributeOf(only, "dir") ||
      attributeOf(only, "lang")
    )
      return [...anchors, ...nodes];
    box = only;
  }
}

/** Makes anchors for links like "back to top", whose targets were removed with the boilerplate. */
export function recreateLostAnchors(content: Element, before: Set<string>): ChildNode[] {
  const present = anchorIdsIn(content);
  const ids = findElements(content, "a").flatMap((link) => /^#(.*)/s.exec(hrefOf(link) ?? "")?.[1] ?? []);
  const lost = ids.filter((id) => before.has(id) && !present.has(id) && id !== "content");
  return [...new Set(lost)].map((id) => elementWithAttributes("a", { id }));
}
