import { type ChildNode, createComment, createElement, createFragment, createText, NS } from "./tree.ts";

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
    else if (node.nodeType === node.COMMENT_NODE) children.push(createComment(node.nodeValue ?? ""));
    else if (node.nodeType === node.ELEMENT_NODE) children.push(convertElement(node as Element));
  }
  return children;
}

function convertElement(source: Element): ChildNode {
  const attrs = Array.from(source.attributes, ({ prefix, localName, value }) =>
    prefix ? { prefix, name: localName, value } : { name: localName, value },
  );
  const name = source.prefix ? `${source.prefix}:${source.localName}` : source.localName;
  const element = createElement(name, attrs, source.namespaceURI as typeof NS.HTML);
  element.childNodes = convertChildren(source);
  if (name !== "template" || source.namespaceURI !== NS.HTML) return element;
  const content = createFragment(convertChildren((source as HTMLTemplateElement).content));
  return Object.assign(element, { content });
}

/** Parses a page with jsdom, which runs no script and fetches nothing, and gives its top-level nodes in parse5's form. */
export async function parseWithJsdom(html: string): Promise<ChildNode[]> {
  const parser = await loadJsdom();
  parsedCharacters += html.length + DOCUMENT_CHARACTERS;
  if (parsedCharacters > WINDOW_CHARACTERS) [sharedParser, parsedCharacters] = [undefined, 0];
  return convertChildren(parser.parseFromString(html, "text/html"));
}
