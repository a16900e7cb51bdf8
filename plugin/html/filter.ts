import { type Format, LIMITS, OffprintError } from "../core/index.ts";
import { isPlain } from "./nesting.ts";
import { parseBody } from "./parse.ts";
import { sanitise } from "./sanitise.ts";
import { serialise } from "./serialise.ts";
import { trimSpace } from "./text.ts";
import type { Fragment } from "./tree.ts";
import { makeExpressible } from "./xml-safe.ts";

/** `filtered_html` removes scripts and other active content. `full_html` keeps them. */
export type Filter = "filtered_html" | "full_html";

export interface Filtered {
  /** Canonical HTML: filtering it again, or writing it to a file and reading that, gives the same string. */
  html: string;
  /** What was removed or changed, in words for the author. */
  dropped: string[];
}

/** Misnested markup stops changing after two or three passes. */
const MAX_PASSES = 8;

export function filterFor(format: Format): Filter {
  return format === "full_html" ? "full_html" : "filtered_html";
}

function checkSize(html: string): string {
  if (html.length * 3 <= LIMITS.bodyBytes || Buffer.byteLength(html) <= LIMITS.bodyBytes) return html;
  const remedy = "Split it, or move embedded images into files.";
  throw new OffprintError("too-large", `the body is larger than ${LIMITS.bodyBytes / 2 ** 20} MB. ${remedy}`);
}

/**
 * `filterHtml` for a tree, which it changes. Serialising and parsing can rearrange misnested markup, and
 * that is how script gets past filters, so the result is filtered again until it stays the same.
 */
export function filterTree(tree: Fragment, filter: Filter, source?: string): Filtered {
  const dropped = new Set<string>();
  for (let pass = 0, root = tree, previous = source; pass < MAX_PASSES; pass++) {
    makeExpressible(root, dropped);
    if (filter !== "full_html") sanitise(root, dropped);
    const html = checkSize(trimSpace(serialise(root.childNodes)));
    if (html === previous || isPlain(root.childNodes)) return { html, dropped: [...dropped] };
    previous = html;
    root = parseBody(html);
  }
  throw new OffprintError(
    "bad-markup",
    "the tags are so misnested that the markup changes each time it is read. Close them in the order they open.",
  );
}

/** Parses `html` as a browser parses the content of a `div`, and gives it back in canonical form. */
export function filterHtml(html: string, filter: Filter): Filtered {
  return filterTree(parseBody(checkSize(html)), filter, html);
}
