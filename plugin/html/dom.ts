import {
  type ChildNode,
  createComment,
  createElement,
  createFragment,
  createText,
  type Fragment,
  NS,
} from "./tree.ts";

/** A window holds on to each parsed document that has an `id`, so it is given up after this many characters. */
const WINDOW_CHARACTERS = 500_000;
/** An empty document takes about as much memory as this many. */
const DOCUMENT_CHARACTERS = 2000;

let shared: Promise<DOMParser> | undefined;
let parsed = 0;

/** One window serves many files: a new one costs several times the parse, and is slow to be collected. */
export function loadDomParser(): Promise<DOMParser> {
  shared ??= import("jsdom").then(({ JSDOM, VirtualConsole }) => {
    // With a console of its own, jsdom does not print complaints about a page's CSS.
    const { window } = new JSDOM("", { virtualConsole: new VirtualConsole() });
    return new window.DOMParser();
  });
  return shared;
}

function childrenOf(parent: Node): ChildNode[] {
  const children: ChildNode[] = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    if (node.nodeType === node.TEXT_NODE) children.push(createText(node.nodeValue ?? ""));
    else if (node.nodeType === node.COMMENT_NODE) children.push(createComment(node.nodeValue ?? ""));
    else if (node.nodeType === node.ELEMENT_NODE) children.push(elementFrom(node as Element));
  }
  return children;
}

function elementFrom(source: Element): ChildNode {
  const attrs = Array.from(source.attributes, ({ prefix, localName, value }) =>
    prefix ? { prefix, name: localName, value } : { name: localName, value },
  );
  const name = source.prefix ? `${source.prefix}:${source.localName}` : source.localName;
  const element = createElement(name, attrs, source.namespaceURI as typeof NS.HTML);
  element.childNodes = childrenOf(source);
  if (name !== "template" || source.namespaceURI !== NS.HTML) return element;
  return Object.assign(element, {
    content: createFragment(childrenOf((source as HTMLTemplateElement).content)),
  });
}

/** Parses a page with jsdom, which runs no script and fetches nothing, into the tree that the reader works on. */
export async function parseWithJsdom(html: string): Promise<Fragment> {
  const parser = await loadDomParser();
  parsed += html.length + DOCUMENT_CHARACTERS;
  if (parsed > WINDOW_CHARACTERS) [shared, parsed] = [undefined, 0];
  return createFragment(childrenOf(parser.parseFromString(html, "text/html")));
}
