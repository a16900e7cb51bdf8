/** Gives back what finding the content took out of a page, since that holds the site's menus, logo and footer. */
import {
  attributeOf,
  type ChildNode,
  createElement,
  createText,
  type Element,
  isElement,
  isText,
} from "../../../html/index.ts";
import { setElementChildren } from "../edit-tree.ts";

/** The children of each element, as they were before anything was removed. */
export type TreeSnapshot = Map<Element, ChildNode[]>;

/** The tag of the elements that stand where the content was. No parser gives this name. */
export const CONTENT_MARK = "#content";

/** The filter drops these from the content too, and they may hold a menu. */
const DROPPED_LATER = /^(?:script|select|noscript|map|iframe)$/;

/** Its areas are a menu even if it stays, since they no longer fit once a small screen has scaled the picture. */
const isImageMap = (element: Element) =>
  element.tagName === "img" && attributeOf(element, "usemap") !== undefined;

export function snapshotTree(element: Element, snapshot: TreeSnapshot = new Map()): TreeSnapshot {
  snapshot.set(element, [...element.childNodes]);
  for (const child of element.childNodes) if (isElement(child)) snapshotTree(child, snapshot);
  return snapshot;
}

function nodesIn(root: Element, found = new Set<ChildNode>()): Set<ChildNode> {
  found.add(root);
  for (const child of root.childNodes) isElement(child) ? nodesIn(child, found) : found.add(child);
  return found;
}

export interface TrimmedTree {
  /** A copy of the body without the content. */
  body: Element;
  /** Maps each text node of the copy to the page's own. */
  originals: Map<ChildNode, ChildNode>;
}

export function trimmedTree(snapshot: TreeSnapshot, body: Element, content: Element): TrimmedTree {
  const kept = nodesIn(content);
  const originals = new Map<ChildNode, ChildNode>();
  const copy = (node: ChildNode, isDropped: boolean): ChildNode | undefined => {
    const isKept = kept.has(node) && !isDropped;
    if (isText(node)) {
      if (isKept) return /\S/.test(node.value) ? mark : undefined;
      const text = createText(node.value);
      originals.set(text, node);
      return text;
    }
    if (!isElement(node)) return undefined;
    const drops = isDropped || DROPPED_LATER.test(node.tagName) || isImageMap(node);
    const children: ChildNode[] = [];
    for (const child of snapshot.get(node) ?? []) {
      const copied = copy(child, drops);
      if (copied && (copied !== mark || children.at(-1) !== mark)) children.push(copied);
    }
    if (isKept && !drops && children.every((child) => child === mark)) return children[0];
    const element = createElement(node.tagName, node.attrs);
    setElementChildren(element, children);
    return element;
  };
  const mark = createElement(CONTENT_MARK);
  const copied = copy(body, false);
  return { body: copied && isElement(copied) && copied !== mark ? copied : createElement("body"), originals };
}
