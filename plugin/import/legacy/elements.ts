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

/** The elements below `root` that pass `test`, in document order. */
export function findAll(
  root: ParentNode,
  test: (element: Element) => boolean,
  found: Element[] = [],
): Element[] {
  for (const child of root.childNodes) {
    if (!isElement(child)) continue;
    if (test(child)) found.push(child);
    findAll(child, test, found);
  }
  return found;
}

export function find(root: ParentNode, test: (element: Element) => boolean): Element | undefined {
  for (const child of root.childNodes) {
    const found = isElement(child) && (test(child) ? child : find(child, test));
    if (found) return found;
  }
  return undefined;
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
export function lineOf(nodes: ChildNode[]): string {
  return nodes.map(rawText).join("").replace(/\s+/g, " ").trim();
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
