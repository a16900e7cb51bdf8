// Finds the markup of a body that the filter drops or changes.
import { TAGS_REMOVED_WITH_CONTENT } from "./allow-list.ts";
import type { HtmlFilter } from "./filter.ts";
import { parseBody } from "./parse.ts";
import { type FilterOptions, sanitiseTree } from "./sanitise.ts";
import { scanMarkup } from "./scan-markup.ts";
import { serialiseHtml } from "./serialise.ts";
import {
  type ChildNode,
  childContainer,
  createFragment,
  type Element,
  isElement,
  RAW_TEXT_TAGS,
  walkTree,
  wordSet,
} from "./tree.ts";
import { makeXmlSafe } from "./xml-safe.ts";

/** The parser drops these before any filter sees them. */
const PAGE_TAGS = wordSet("html head body frameset frame");

export function cloneWithChildren(element: Element, childNodes: ChildNode[]): Element {
  const attrs = element.attrs.map((attribute) => ({ ...attribute }));
  const children = "content" in element ? { content: createFragment(childNodes) } : { childNodes };
  return { ...element, attrs, ...children };
}

function copyOf(node: ChildNode): ChildNode {
  return isElement(node) ? cloneWithChildren(node, childContainer(node).childNodes.map(copyOf)) : { ...node };
}

/** Filters a copy of an element or text. Returns what a file would show of it, and what was dropped. */
export function filterMarkup(
  node: ChildNode,
  filter: HtmlFilter,
  options?: FilterOptions,
): { nodes: ChildNode[]; dropped: string[] } {
  const [root, dropped] = [createFragment([copyOf(node)]), new Set<string>()];
  makeXmlSafe(root, dropped);
  if (filter !== "full_html") sanitiseTree(root, dropped, options);
  return { nodes: root.childNodes, dropped: [...dropped] };
}

/** Each piece of markup that the filter drops or changes, with descriptions for messages. */
function filteredMarkupIn(body: string, filter: HtmlFilter): { markup: string; dropped: string[] }[] {
  const pieces: ReturnType<typeof filteredMarkupIn> = [];
  scanMarkup(body, ({ kind, name, start, end }) => {
    if (kind === "start" && PAGE_TAGS.has(name))
      pieces.push({ markup: body.slice(start, end), dropped: [`<${name}>`] });
  });
  walkTree(parseBody(body), (node) => {
    // An element is tested without its children, unless they are raw text or are dropped along with it.
    const isWhole =
      isElement(node) &&
      ((TAGS_REMOVED_WITH_CONTENT.has(node.tagName) && filter !== "full_html") ||
        RAW_TEXT_TAGS.has(node.tagName));
    const piece = isElement(node) && !isWhole ? cloneWithChildren(node, []) : node;
    const { dropped } = filterMarkup(piece, filter, { dropIframes: true });
    if (dropped.length > 0) pieces.push({ markup: serialiseHtml([piece]), dropped });
    return !isWhole;
  });
  return pieces;
}

export function hasFilteredMarkup(body: string, filter: HtmlFilter): boolean {
  return filteredMarkupIn(body, filter).length > 0;
}

/** Describes the markup of `before` that its file did not show, and that `after` no longer has. */
export function describeLostMarkup(before: string, after: string, filter: HtmlFilter): string[] {
  const pieces = filteredMarkupIn(before, filter);
  if (pieces.length === 0) return [];
  const left = new Map<string, number>();
  for (const { markup } of filteredMarkupIn(after, filter)) left.set(markup, (left.get(markup) ?? 0) + 1);
  const lost = pieces.flatMap(({ markup, dropped }) => {
    const count = left.get(markup) ?? 0;
    left.set(markup, count - 1);
    return count > 0 ? [] : dropped;
  });
  return [...new Set(lost)];
}
