import {
  type DefaultTreeAdapterMap,
  defaultTreeAdapter,
  type ParserOptions,
  parse,
  parseFragment,
} from "parse5";
import { LIMITS, OffprintError } from "../core/index.ts";
import { parsePlainBody } from "./plain.ts";
import { type ChildNode, createElement, type Document, type Fragment, isText } from "./tree.ts";

/** `html`, `body` and the content's wrapper. */
const FILE_DEPTH = 3;
const BATCH_WORDS = 4096;

type Adapter = typeof defaultTreeAdapter;

export function tooDeep(): OffprintError {
  return new OffprintError(
    "too-deep",
    `elements are nested more than ${LIMITS.depth} deep. Look for tags that are opened and never closed.`,
  );
}

export function tooManyElements(): OffprintError {
  return new OffprintError(
    "too-large",
    "the markup makes too many elements. Close any tags left open, or split it into several pages.",
  );
}

/**
 * A tree adapter that stops at the limits while parsing. Afterwards would be too late: each tag costs time in
 * proportion to the depth, and HTML copies every unclosed `<b>` or `<a>` into each later paragraph.
 */
function guarded(source: string, maxDepth: number): Adapter {
  let depth = 0;
  let elements = 0;
  let budget = source.length * 4 + 100_000;
  const adapter: Adapter = Object.create(defaultTreeAdapter);
  adapter.onItemPush = () => {
    if (++depth > maxDepth) throw tooDeep();
  };
  adapter.onItemPop = () => {
    depth--;
  };
  adapter.createElement = (name, namespace, attrs) => {
    budget -= 3;
    for (const attribute of attrs) budget -= attribute.name.length + attribute.value.length;
    if (budget < 0 || ++elements > LIMITS.elements) throw tooManyElements();
    return defaultTreeAdapter.createElement(name, namespace, attrs);
  };
  return adapter;
}

/**
 * parse5 adds text word by word, and V8 keeps such a string as a chain of its pieces, at many times its size.
 * This joins the words in batches. Call the result to finish the last batch.
 */
function batchText(adapter: Adapter): () => void {
  let node: ChildNode | undefined;
  let words: string[] = [];
  const flush = () => {
    if (node && isText(node) && words.length > 0) node.value += words.join("");
    words = [];
  };
  adapter.insertText = (parent, text) => {
    if (node && parent.childNodes.at(-1) === node && words.length < BATCH_WORDS) {
      words.push(text);
      return;
    }
    flush();
    defaultTreeAdapter.insertText(parent, text);
    node = parent.childNodes.at(-1);
  };
  adapter.insertTextBefore = (parent, text, table) => {
    flush();
    defaultTreeAdapter.insertTextBefore(parent, text, table);
  };
  return flush;
}

function parseWith<Result>(
  treeAdapter: Adapter,
  run: (options: ParserOptions<DefaultTreeAdapterMap>) => Result,
): Result {
  const finish = batchText(treeAdapter);
  // Without scripting, `noscript` holds elements, as it does in XML.
  const result = run({ treeAdapter, scriptingEnabled: false });
  finish();
  return result;
}

/** Parses as a browser parses the content of a `div`. Throws past the limits. */
export function parseBody(html: string): Fragment {
  return parsePlainBody(html) ?? parseAnyBody(html);
}

/** `parseBody` without its fast path. */
export function parseAnyBody(html: string): Fragment {
  return parseWith(guarded(html, LIMITS.depth + 1), (options) =>
    parseFragment(createElement("div"), html, options),
  );
}

/** Parses a whole page as a browser does. Throws past the limits. */
export function parseDocument(html: string): Document {
  return parseWith(guarded(html, LIMITS.depth + FILE_DEPTH), (options) => parse(html, options));
}
