import { wrapCdata } from "./cdata.ts";
import {
  type ChildNode,
  type Element,
  holderOf,
  isComment,
  isElement,
  isText,
  NS,
  qualifiedName,
  RAW_TEXT,
  textOf,
  VOID,
} from "./tree.ts";

const EATS_NEWLINE = new Set(["pre", "listing", "textarea"]);
const COMMON = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escaper(pattern: RegExp, escapes: Record<string, string>): (text: string) => string {
  const all = new RegExp(pattern, "g");
  const replace = (character: string) => escapes[character] ?? character;
  return (text) => (pattern.test(text) ? text.replace(all, replace) : text);
}

// The HTML standard escapes `<` and `>` in attributes too. Scans of canonical HTML rely on that.
export const escapeAttribute = escaper(/[&<>"\u00a0]/, { ...COMMON, "\u00a0": "&nbsp;" });
const escapeText = escaper(/[&<>\u00a0]/, { ...COMMON, "\u00a0": "&nbsp;" });
const escapeXmlText = escaper(/[&<>\u00a0]/, { ...COMMON, "\u00a0": "&#160;" });
/** XML would turn a bare tab or newline in an attribute into a space. */
export const escapeXmlAttribute = escaper(/[&<>"\u00a0\t\n]/, {
  ...COMMON,
  "\u00a0": "&#160;",
  "\t": "&#9;",
  "\n": "&#10;",
});

function startTag(element: Element, xml: boolean, outer: string): string {
  let tag = `<${element.tagName}`;
  if (xml && element.namespaceURI !== outer) tag += ` xmlns="${element.namespaceURI}"`;
  if (xml && element.attrs.some(({ prefix }) => prefix === "xlink")) tag += ` xmlns:xlink="${NS.XLINK}"`;
  for (const attribute of element.attrs) {
    tag += ` ${qualifiedName(attribute)}="${(xml ? escapeXmlAttribute : escapeAttribute)(attribute.value)}"`;
  }
  return tag;
}

function elementMarkup(element: Element, xml: boolean, outer: string): string {
  const name = element.tagName;
  const tag = startTag(element, xml, outer);
  const isHtml = element.namespaceURI === NS.HTML;
  if (isHtml && VOID.has(name)) return tag + (xml ? "/>" : ">");
  if (isHtml && RAW_TEXT.has(name))
    return `${tag}>${xml ? wrapCdata(textOf(element)) : textOf(element)}</${name}>`;
  const inner = markup(holderOf(element).childNodes, xml, element.namespaceURI);
  // HTML drops a newline that directly follows these tags, and XML does not. After a comment, both keep it.
  const guard = isHtml && EATS_NEWLINE.has(name) && inner[0] === "\n" ? (xml ? "<!---->" : "\n") : "";
  return `${tag}>${guard}${inner}</${name}>`;
}

function markup(nodes: readonly ChildNode[], xml: boolean, namespace: string): string {
  let result = "";
  for (const node of nodes) {
    if (isText(node)) result += xml ? escapeXmlText(node.value) : escapeText(node.value);
    else if (isElement(node)) result += elementMarkup(node, xml, namespace);
    else if (isComment(node)) result += `<!--${node.data}-->`;
  }
  return result;
}

/** Standard HTML serialisation, except that a newline at the start of `pre` survives the next parse. */
export function serialise(nodes: readonly ChildNode[]): string {
  return markup(nodes, false, NS.HTML);
}

/** Markup that reads the same as XML and as HTML. The nodes must have been through `makeExpressible`. */
export function serialisePolyglot(nodes: readonly ChildNode[]): string {
  return markup(nodes, true, NS.HTML);
}
