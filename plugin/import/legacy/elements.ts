import {
  attributeOf,
  BLOCK_TAGS,
  type ChildNode,
  type Element,
  isElement,
  isText,
  type ParentNode,
  wordSet,
} from "../../html/index.ts";

export const INVISIBLE_TAGS = wordSet(
  "script style noscript template select button textarea iframe title noembed noframes",
);

export const isHeading = (node: ChildNode): boolean => /^h[1-6]$/.test(node.nodeName);

export const hrefOf = (element: Element) =>
  element.tagName === "a" ? attributeOf(element, "href") : undefined;

/** `<big>` or a large `<font>`, which is how headlines were made before CSS. */
export function isLargeFont(element: Element): boolean {
  const size = element.tagName === "font" ? (attributeOf(element, "size") ?? "") : "";
  return element.tagName === "big" || /^(?:[4-7]|\+[1-6])$/.test(size);
}

/** A tag name, a pattern for tag names, or any test. */
type ElementQuery = string | RegExp | ((element: Element) => boolean);

function matches(element: Element, query: ElementQuery): boolean {
  if (typeof query === "function") return query(element);
  return typeof query === "string" ? element.tagName === query : query.test(element.tagName);
}

/** The matching elements below `root`, in document order. Unlike `walkTree`, this does not look into a `<template>`. */
export function findElements(root: ParentNode, query?: ElementQuery, found: Element[] = []): Element[] {
  for (const child of root.childNodes) {
    if (!isElement(child)) continue;
    if (!query || matches(child, query)) found.push(child);
    findElements(child, query, found);
  }
  return found;
}

export function firstElement(root: ParentNode, query: ElementQuery): Element | undefined {
  for (const child of root.childNodes) {
    const found = isElement(child) && (matches(child, query) ? child : firstElement(child, query));
    if (found) return found;
  }
  return undefined;
}

/** Whether one of the nodes, or an element inside them, matches. */
export function hasMatchingElement(nodes: ChildNode[], query: ElementQuery): boolean {
  return nodes.some((node) => isElement(node) && (matches(node, query) || firstElement(node, query)));
}

export function soleElement(nodes: ChildNode[]): Element | undefined {
  return nodes.length === 1 && nodes[0] && isElement(nodes[0]) ? nodes[0] : undefined;
}

export function parentElementOf(node: ChildNode): Element | undefined {
  return node.parentNode && isElement(node.parentNode) ? node.parentNode : undefined;
}

export function containsElement(outer: ChildNode, inner: ChildNode): boolean {
  for (let at: ChildNode | undefined = inner; at; at = parentElementOf(at)) if (at === outer) return true;
  return false;
}

function rawText(node: ChildNode): string {
  if (isText(node)) return node.value;
  if (!isElement(node) || INVISIBLE_TAGS.has(node.tagName)) return "";
  const text = node.childNodes.map(rawText).join("");
  return BLOCK_TAGS.has(node.tagName) || node.tagName === "br" ? ` ${text} ` : text;
}

/** The text that a visitor sees, as one line. */
export function visibleText(nodes: ChildNode | ChildNode[]): string {
  const text = Array.isArray(nodes) ? nodes.map(rawText).join("") : rawText(nodes);
  return text.replace(/\s+/g, " ").trim();
}
