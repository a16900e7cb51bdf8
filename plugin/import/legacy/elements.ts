import {
  attributeOf,
  BLOCKS,
  type ChildNode,
  createElement,
  type Element,
  isElement,
  isText,
  names,
  type ParentNode,
} from "../../html/index.ts";

/** Elements whose text a reader does not see as part of the page. */
export const UNSEEN = names(
  "script style noscript template select button textarea iframe title noembed noframes",
);

export const isHeading = (node: ChildNode): boolean => /^h[1-6]$/.test(node.nodeName);

/** Before style sheets, this made a headline. */
export function isLargeType(element: Element): boolean {
  const size = element.tagName === "font" ? (attributeOf(element, "size") ?? "") : "";
  return element.tagName === "big" || /^(?:[4-7]|\+[1-6])$/.test(size);
}

export function setAttribute(element: Element, name: string, value: string | undefined): void {
  element.attrs = element.attrs.filter((each) => each.name !== name);
  if (value !== undefined) element.attrs.push({ name, value });
}

/** A tag name, a pattern for tag names, or any test. */
type ElementQuery = string | RegExp | ((element: Element) => boolean);

function matches(element: Element, query: ElementQuery): boolean {
  if (typeof query === "function") return query(element);
  return typeof query === "string" ? element.tagName === query : query.test(element.tagName);
}

/** The matching elements below `root`, in document order. Unlike `walk`, this does not look into a `<template>`. */
export function findAll(
  root: ParentNode,
  query: ElementQuery = () => true,
  found: Element[] = [],
): Element[] {
  for (const child of root.childNodes) {
    if (!isElement(child)) continue;
    if (matches(child, query)) found.push(child);
    findAll(child, query, found);
  }
  return found;
}

export function find(root: ParentNode, query: ElementQuery): Element | undefined {
  for (const child of root.childNodes) {
    const found = isElement(child) && (matches(child, query) ? child : find(child, query));
    if (found) return found;
  }
  return undefined;
}

/** Whether one of the nodes, or an element inside them, matches. */
export function hasElement(nodes: ChildNode[], query: ElementQuery): boolean {
  return nodes.some((node) => isElement(node) && (matches(node, query) || find(node, query) !== undefined));
}

/** The element that `nodes` consists of, if there is nothing else. */
export function soleElement(nodes: ChildNode[]): Element | undefined {
  return nodes.length === 1 && nodes[0] && isElement(nodes[0]) ? nodes[0] : undefined;
}

export function parentOf(node: ChildNode): Element | undefined {
  return node.parentNode && isElement(node.parentNode) ? node.parentNode : undefined;
}

export function contains(outer: ChildNode, inner: ChildNode): boolean {
  for (let at: ChildNode | undefined = inner; at; at = parentOf(at)) if (at === outer) return true;
  return false;
}

function rawText(node: ChildNode): string {
  if (isText(node)) return node.value;
  if (!isElement(node) || UNSEEN.has(node.tagName)) return "";
  const text = node.childNodes.map(rawText).join("");
  return BLOCKS.has(node.tagName) || node.tagName === "br" ? ` ${text} ` : text;
}

/** What a reader sees of some nodes, as one line. */
export function lineOf(nodes: ChildNode | ChildNode[]): string {
  const text = Array.isArray(nodes) ? nodes.map(rawText).join("") : rawText(nodes);
  return text.replace(/\s+/g, " ").trim();
}

export function setChildren(parent: ParentNode, children: ChildNode[]): void {
  parent.childNodes = children;
  for (const child of children) child.parentNode = parent;
}

export function create(
  tag: string,
  attributes: Record<string, string> = {},
  children: ChildNode[] = [],
): Element {
  const attrs = Object.entries(attributes).map(([name, value]) => ({ name, value }));
  const element = createElement(tag, attrs);
  setChildren(element, children);
  return element;
}

export function rename(element: Element, tag: string): void {
  element.tagName = tag;
  element.nodeName = tag;
}

/** Takes nodes out of their tree, in one pass over each parent. */
export function remove(nodes: ChildNode[]): void {
  const gone = new Set(nodes);
  for (const parent of new Set(nodes.map((node) => node.parentNode))) {
    if (parent) parent.childNodes = parent.childNodes.filter((child) => !gone.has(child));
  }
  for (const node of nodes) node.parentNode = null;
}

/** Replaces each node below `root`, innermost first, by the nodes that `replace` gives for it, if any. */
export function replaceAll(root: ParentNode, replace: (node: ChildNode) => ChildNode[] | undefined): void {
  const children = root.childNodes.flatMap((child) => {
    if (isElement(child)) replaceAll(child, replace);
    return replace(child) ?? child;
  });
  setChildren(root, children);
}

export const wrapIn = (tag: string, children: ChildNode[]): Element => create(tag, {}, children);
