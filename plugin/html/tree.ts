// Helpers for parse5's tree, which is the one form of parsed HTML that the plugin works on.
import { defaultTreeAdapter, html, type DefaultTreeAdapterTypes as Tree } from "parse5";

export type Element = Tree.Element;
export type ChildNode = Tree.ChildNode;
export type ParentNode = Tree.ParentNode;
export type Document = Tree.Document;
export type Attribute = Element["attrs"][number];

export const { NS } = html;

export function wordSet(list: string): Set<string> {
  return new Set(list.trim().split(/\s+/));
}

/** Elements that have no end tag. */
export const VOID_TAGS = wordSet(
  "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr",
);

/** Elements whose text HTML takes literally, with no tags or entities. */
export const RAW_TEXT_TAGS = wordSet("script style xmp iframe noembed noframes plaintext");

/** Elements that start a line of their own, so that white space beside them does not show. */
export const BLOCK_TAGS =
  wordSet(`address article aside blockquote caption center col colgroup dd details dialog dir
  div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li listing main
  menu nav ol p pre search section summary table tbody td tfoot th thead tr ul`);

export function isElement(node: Tree.Node): node is Element {
  return "tagName" in node;
}

export function isText(node: Tree.Node): node is Tree.TextNode {
  return node.nodeName === "#text";
}

export function isComment(node: Tree.Node): node is Tree.CommentNode {
  return node.nodeName === "#comment";
}

/** Whether this is the HTML element of that name, and not an SVG or MathML element of the same name. */
export function isHtmlTag(node: Tree.Node, name: string): boolean {
  return node.nodeName === name && (node as Element).namespaceURI === NS.HTML;
}

export function createElement(name: string, attrs: Attribute[] = [], namespace = NS.HTML): Element {
  return defaultTreeAdapter.createElement(name, namespace, attrs);
}

export const { appendChild, createTextNode: createText } = defaultTreeAdapter;
export const createHtmlComment: (data: string) => Tree.CommentNode = defaultTreeAdapter.createCommentNode;

export function createFragment(childNodes: ChildNode[] = []): Tree.DocumentFragment {
  return { nodeName: "#document-fragment", childNodes };
}

/** The node whose `childNodes` are this node's children: itself, or for a `template` its content. */
export function childContainer(node: ParentNode): ParentNode {
  return "content" in node ? node.content : node;
}

export function attributeOf(element: Element, name: string): string | undefined {
  for (const attribute of element.attrs) if (attribute.name === name) return attribute.value;
  return undefined;
}

/** An attribute's name as written, such as `xlink:href`. */
export function qualifiedName({ prefix, name }: Attribute): string {
  return prefix ? `${prefix}:${name}` : name;
}

/** Visits everything below `root` in document order. Return false to skip a node's children. */
export function walkTree(root: ParentNode, visit: (node: ChildNode, parent: ParentNode) => unknown): void {
  const parent = childContainer(root);
  for (const node of parent.childNodes) {
    if (visit(node, parent) !== false && isElement(node)) walkTree(node, visit);
  }
}

export function textOf(node: ChildNode | ParentNode): string {
  if (isText(node)) return node.value;
  let text = "";
  if ("childNodes" in node) for (const child of node.childNodes) text += textOf(child);
  return text;
}

/** A meta element's name, which RDFa puts in `property`. */
export function metaName(meta: Element): string {
  return (attributeOf(meta, "name") ?? attributeOf(meta, "property") ?? "").trim();
}
