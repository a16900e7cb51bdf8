import { escapeAttribute, escapeText } from "./text.ts";
import {
  type ChildNode,
  childContainer,
  type Element,
  isComment,
  isElement,
  isText,
  NS,
  qualifiedName,
  RAW_TEXT_TAGS,
  textOf,
  VOID_TAGS,
} from "./tree.ts";

/** HTML's parser drops a newline that directly follows these start tags. */
const DROPS_NEWLINE = new Set(["pre", "listing", "textarea"]);

function serialiseElement(element: Element): string {
  const name = element.tagName;
  let tag = `<${name}`;
  for (const attribute of element.attrs)
    tag += ` ${qualifiedName(attribute)}="${escapeAttribute(attribute.value)}"`;
  const isHtml = element.namespaceURI === NS.HTML;
  if (isHtml && VOID_TAGS.has(name)) return `${tag}>`;
  const inner =
    isHtml && RAW_TEXT_TAGS.has(name) ? textOf(element) : serialiseHtml(childContainer(element).childNodes);
  return `${tag}>${isHtml && DROPS_NEWLINE.has(name) && inner[0] === "\n" ? "\n" : ""}${inner}</${name}>`;
}

/** Standard HTML serialisation, except that a newline at the start of `pre` survives the next parse. */
export function serialiseHtml(nodes: readonly ChildNode[]): string {
  let html = "";
  for (const node of nodes) {
    if (isText(node)) html += escapeText(node.value);
    else if (isElement(node)) html += serialiseElement(node);
    else if (isComment(node)) html += `<!--${node.data}-->`;
  }
  return html;
}
