import {
  attributeOf,
  type ChildNode,
  createElement,
  type Element,
  isElement,
  type ParentNode,
} from "../../html/index.ts";

export function setElementAttribute(element: Element, name: string, value: string | undefined): void {
  element.attrs = element.attrs.filter((each) => each.name !== name);
  if (value !== undefined) element.attrs.push({ name, value });
}

export function addClass(element: Element, name: string): void {
  setElementAttribute(element, "class", `${attributeOf(element, "class")?.trim() ?? ""} ${name}`.trim());
}

export function setElementChildren(parent: ParentNode, children: ChildNode[]): void {
  parent.childNodes = children;
  for (const child of children) child.parentNode = parent;
}

export function elementWithAttributes(tag: string, attributes: Record<string, string> = {}): Element {
  const attrs = Object.entries(attributes).map(([name, value]) => ({ name, value }));
  return createElement(tag, attrs);
}

export function wrapInTag(tag: string, children: ChildNode[], attributes?: Record<string, string>): Element {
  const element = elementWithAttributes(tag, attributes);
  setElementChildren(element, children);
  return element;
}

export function renameElement(element: Element, tag: string): void {
  element.tagName = tag;
  element.nodeName = tag;
}

/** Takes nodes out of their tree, in one pass over each parent. */
export function removeFromTree(nodes: ChildNode[]): void {
  const gone = new Set(nodes);
  for (const parent of new Set(nodes.map((node) => node.parentNode))) {
    if (parent) parent.childNodes = parent.childNodes.filter((child) => !gone.has(child));
  }
  for (const node of nodes) node.parentNode = null;
}

/** Replaces each node below `root`, innermost first, with what `replace` returns. Undefined keeps the node. */
export function replaceInTree(root: ParentNode, replace: (node: ChildNode) => ChildNode[] | undefined): void {
  const children = root.childNodes.flatMap((child) => {
    if (isElement(child)) replaceInTree(child, replace);
    return replace(child) ?? child;
  });
  setElementChildren(root, children);
}
