// What the filter puts in place of an iframe: a link to what it showed.
import { embedPageUrl } from "./embeds.ts";
import { isBlank, toXmlSafeLine } from "./text.ts";
import {
  appendChild,
  attributeOf,
  BLOCK_TAGS,
  type ChildNode,
  createElement,
  createText,
  type Element,
  isComment,
  isHtmlTag,
  isText,
  wordSet,
} from "./tree.ts";

/** Lazy loaders keep the address in a data attribute, and put a blank page in `src`. */
const ADDRESS_ATTRIBUTES = ["data-src", "data-lazy-src", "src"];
const HOLDS_PARAGRAPHS = wordSet(
  "#document-fragment article aside blockquote center details div main section",
);

/** The iframe's address, if it is a web address or a path. Browsers ignore tabs and line breaks in a URL. */
function addressOf(iframe: Element): string | undefined {
  return ADDRESS_ATTRIBUTES.map((name) => (attributeOf(iframe, name) ?? "").replace(/[\t\n]/g, "").trim())
    .find((url) => /^(?:https?:\/\/|[^:]+$|[^:]*[/?#])/i.test(url))
    ?.replace(/^\/\//, "https://");
}

function endsLine(siblings: readonly ChildNode[], from: number, step: number): boolean {
  for (let at = from + step, node = siblings[at]; node; at += step, node = siblings[at]) {
    if (isComment(node) || (isText(node) && isBlank(node.value))) continue;
    return BLOCK_TAGS.has(node.nodeName) || /^(?:iframe|script|style)$/.test(node.nodeName);
  }
  return true;
}

/** Whether the child at `at` is an iframe with no text beside it, in a parent that may hold paragraphs. */
export function isIframeOnOwnLine(parentName: string, siblings: readonly ChildNode[], at: number): boolean {
  const node = siblings[at];
  if (!node || !isHtmlTag(node, "iframe") || !HOLDS_PARAGRAPHS.has(parentName)) return false;
  return endsLine(siblings, at, -1) && endsLine(siblings, at, 1);
}

/** The link, in a paragraph if `isOnOwnLine`. Undefined if the iframe has no address that is safe to link to. */
export function linkForIframe(iframe: Element, isOnOwnLine: boolean): Element | undefined {
  const address = addressOf(iframe);
  if (address === undefined) return undefined;
  const href = embedPageUrl(address);
  const link = createElement("a", [{ name: "href", value: href }]);
  appendChild(link, createText(toXmlSafeLine(attributeOf(iframe, "title") ?? "") || href));
  if (!isOnOwnLine) return link;
  const paragraph = createElement("p");
  appendChild(paragraph, link);
  return paragraph;
}
