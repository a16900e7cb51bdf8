import { type ChildNode, createElement, createHtmlComment, createText } from "./tree.ts";

/** A window holds on to each parsed document that has an `id`, so it is replaced after this many characters. */
const WINDOW_CHARACTERS = 500_000;
/** An empty document takes about as much memory as this many characters. */
const DOCUMENT_CHARACTERS = 2000;

let sharedParser: Promise<DOMParser> | undefined;
let parsedCharacters = 0;

/** One window serves many files: a new one costs several times the parse, and is slow to be collected. */
export function loadJsdom(): Promise<DOMParser> {
  sharedParser ??= import("jsdom").then(({ JSDOM, VirtualConsole }) => {
    // With a console of its own, jsdom does not print complaints about a page's CSS.
    const { window } = new JSDOM("", { virtualConsole: new VirtualConsole() });
    return new window.DOMParser();
  });
  return sharedParser;
}

function convertChildren(parent: Node): ChildNode[] {
  const children: ChildNode[] = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    if (node.nodeType === node.TEXT_NODE) children.push(createText(node.nodeValue ?? ""));
    else if (node.nodeType === node.COMMENT_NODE) children.push(createHtmlComment(node.nodeValue ?? ""));
    else if (node.nodeType === node.ELEMENT_NODE) children.push(convertElement(node as Element));
  }
  return children;
}

/** `isSafeForJsdom` refuses SVG, MathML and `template`, so there are no other namespaces and no `content`. */
function convertElement(source: Element): ChildNode {
  const attrs = Array.from(source.attributes, ({ name, value }) => ({ name, value }));
  return { ...createElement(source.localName, attrs), childNodes: convertChildren(source) };
}

/** Parses a page with jsdom, which runs no script and fetches nothing, and gives its top-level nodes in parse5's form. */
export async function parseWithJsdom(html: string): Promise<ChildNode[]> {
  const parser = await loadJsdom();
  parsedCharacters += html.length + DOCUMENT_CHARACTERS;
  if (parsedCharacters > WINDOW_CHARACTERS) [sharedParser, parsedCharacters] = [undefined, 0];
  return convertChildren(parser.parseFromString(html, "text/html"));
}
