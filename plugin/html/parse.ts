import { defaultTreeAdapter, parse, parseFragment } from "parse5";
import { LIMITS, OffprintError } from "../core/index.ts";
import { fastParseBody } from "./fast-parse.ts";
import { type ChildNode, createElement, type Document, isText, type ParentNode } from "./tree.ts";

/** The levels that a file adds around its content: `html`, `body` and `<div id="content">`. */
const FILE_DEPTH = 3;
const BATCH_WORDS = 4096;

type Adapter = typeof defaultTreeAdapter;

export function tooDeepError(): OffprintError {
  const remedy = "Look for tags that are opened and never closed.";
  return new OffprintError("too-deep", `elements are nested more than ${LIMITS.depth} deep. ${remedy}`);
}

/**
 * A tree adapter that stops at the limits while parsing. Afterwards would be too late: each tag costs time in
 * proportion to the depth, and HTML copies every unclosed `<b>` or `<a>` into each later paragraph.
 */
function limitingAdapter(source: string, maxDepth: number): Adapter {
  let depth = 0;
  let elements = 0;
  let budget = source.length * 4 + 100_000;
  const adapter: Adapter = Object.create(defaultTreeAdapter);
  adapter.onItemPush = () => {
    if (++depth > maxDepth) throw tooDeepError();
  };
  adapter.onItemPop = () => depth--;
  adapter.createElement = (name, namespace, attrs) => {
    budget -= 3;
    for (const attribute of attrs) budget -= attribute.name.length + attribute.value.length;
    if (budget >= 0 && ++elements <= LIMITS.elements) return createElement(name, attrs, namespace);
    const remedy = "Close any tags left open, or split it into several pages.";
    throw new OffprintError("too-large", `the markup makes too many elements. ${remedy}`);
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

function parseWithinLimits<Tree>(
  html: string,
  extraDepth: number,
  run: (options: { treeAdapter: Adapter; scriptingEnabled: false }) => Tree,
): Tree {
  const treeAdapter = limitingAdapter(html, LIMITS.depth + extraDepth);
  const flushText = batchText(treeAdapter);
  // Without scripting, `noscript` holds elements, as it does in XML.
  const tree = run({ treeAdapter, scriptingEnabled: false });
  flushText();
  return tree;
}

/** Parses as a browser parses the content of a `div`. Throws past the limits. */
export function parseBody(html: string): ParentNode {
  return fastParseBody(html) ?? parseBodyWithParse5(html);
}

/** `parseBody` without its fast path. */
export function parseBodyWithParse5(html: string): ParentNode {
  return parseWithinLimits(html, 1, (options) => parseFragment(createElement("div"), html, options));
}

/** Parses a whole page as a browser does. Throws past the limits. */
export function parseDocument(html: string): Document {
  return parseWithinLimits(html, FILE_DEPTH, (options) => parse(html, options));
}
