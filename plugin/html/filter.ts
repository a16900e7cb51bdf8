import { type BodyFormat, LIMITS, OffprintError } from "../core/index.ts";
import { isNestingStable } from "./nesting.ts";
import { parseBody } from "./parse.ts";
import { type FilterOptions, sanitiseTree } from "./sanitise.ts";
import { serialiseHtml } from "./serialise.ts";
import { trimSpace } from "./text.ts";
import { type ChildNode, createFragment, type ParentNode } from "./tree.ts";
import { makeXmlSafe } from "./xml-safe.ts";

/** `filtered_html` removes scripts and other active content. `full_html` keeps them. */
export type HtmlFilter = "filtered_html" | "full_html";

export interface FilterResult {
  /** Canonical HTML: filtering it again, or writing it to a file and reading that, gives the same string. */
  html: string;
  /** What was removed or changed, in words for the author. */
  dropped: string[];
}

/** Misnested markup stops changing after two or three passes. */
const MAX_PASSES = 8;

export function filterForFormat(format: BodyFormat): HtmlFilter {
  return format === "full_html" ? "full_html" : "filtered_html";
}

function checkSize(html: string): string {
  if (html.length * 3 <= LIMITS.bodyBytes || Buffer.byteLength(html) <= LIMITS.bodyBytes) return html;
  const remedy = "Split it, or move embedded images into files.";
  throw new OffprintError("too-large", `the body is larger than ${LIMITS.bodyBytes / 2 ** 20} MB. ${remedy}`);
}

/**
 * `filterHtml` for parsed nodes, which it changes. Serialising and parsing can rearrange misnested markup, and
 * that is how script gets past filters, so the result is filtered again until it stays the same.
 */
export function filterHtmlTree(
  nodes: ChildNode[],
  filter: HtmlFilter,
  source?: string,
  options?: FilterOptions,
): FilterResult {
  const dropped = new Set<string>();
  let root: ParentNode = createFragment(nodes);
  for (let pass = 0, previous = source; pass < MAX_PASSES; pass++) {
    makeXmlSafe(root, dropped);
    if (filter !== "full_html") sanitiseTree(root, dropped, options);
    const html = checkSize(trimSpace(serialiseHtml(root.childNodes)));
    if (html === previous || isNestingStable(root.childNodes)) return { html, dropped: [...dropped] };
    previous = html;
    root = parseBody(html);
  }
  throw new OffprintError(
    "bad-markup",
    "the tags are so misnested that the markup changes each time it is read. Close them in the order they open.",
  );
}

/** Parses `html` as a browser parses the content of a `div`, and gives it back in canonical form. */
export function filterHtml(html: string, filter: HtmlFilter, options?: FilterOptions): FilterResult {
  return filterHtmlTree(parseBody(checkSize(html)).childNodes, filter, html, options);
}
