// What `toPolyglot` must give, worked out from a parsed tree, where the parser has settled each namespace.
import { wrapCdata } from "../../../plugin/html/cdata.ts";
import { NS, RAW_TEXT_TAGS, textOf, VOID_TAGS } from "../../../plugin/html/index.ts";

const NAMED = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const escaped = (text, pattern) => text.replace(pattern, (mark) => NAMED[mark] ?? `&#${mark.charCodeAt(0)};`);

function serialiseElement(element, outerNamespace) {
  const { tagName, namespaceURI, attrs } = element;
  let tag = `<${tagName}`;
  if (namespaceURI !== outerNamespace) tag += ` xmlns="${namespaceURI}"`;
  if (attrs.some(({ prefix }) => prefix === "xlink")) tag += ` xmlns:xlink="${NS.XLINK}"`;
  for (const { prefix, name, value } of attrs)
    tag += ` ${prefix ? `${prefix}:` : ""}${name}="${escaped(value, /[&<>"\u00a0\t\n]/g)}"`;
  const isHtml = namespaceURI === NS.HTML;
  if (isHtml && VOID_TAGS.has(tagName)) return `${tag}/>`;
  if (isHtml && RAW_TEXT_TAGS.has(tagName)) return `${tag}>${wrapCdata(textOf(element))}</${tagName}>`;
  const inner = serialisePolyglot((element.content ?? element).childNodes, namespaceURI);
  const dropsNewline = isHtml && /^(?:pre|listing|textarea)$/.test(tagName) && inner[0] === "\n";
  return `${tag}>${dropsNewline ? "<!---->" : ""}${inner}</${tagName}>`;
}

export function serialisePolyglot(nodes, namespace = NS.HTML) {
  return nodes
    .map((node) => {
      if (node.nodeName === "#text") return escaped(node.value, /[&<>\u00a0]/g);
      return node.nodeName === "#comment" ? `<!--${node.data}-->` : serialiseElement(node, namespace);
    })
    .join("");
}
