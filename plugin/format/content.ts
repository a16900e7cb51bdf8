import {
  attributeOf,
  type ChildNode,
  cleanLine,
  type Element,
  isBlank,
  isComment,
  isElement,
  isTag,
  isText,
  names,
  type ParentNode,
  walk,
} from "../html/index.ts";

interface Place {
  element: Element;
  parent: ParentNode;
}

const HEAD_ONLY = names("title meta link base");
const WRAPPERS = names("div main article section header center");

function isWrapper(node: ChildNode): node is Element {
  return isElement(node) && isTag(node, "div") && attributeOf(node, "id")?.toLowerCase() === "content";
}

function replace({ element, parent }: Place, nodes: ChildNode[]): void {
  const at = parent.childNodes.indexOf(element);
  parent.childNodes = parent.childNodes.slice(0, at).concat(nodes, parent.childNodes.slice(at + 1));
}

/** Stray text in the head makes the parser start the body early. Takes back the head elements that follow it. */
export function takeStrayHead(body: Element): ChildNode[] {
  const stray = new Set<ChildNode>();
  for (const node of body.childNodes) {
    if (isTag(node, "h1") || isWrapper(node)) break;
    if (HEAD_ONLY.has(node.nodeName)) stray.add(node);
  }
  if (stray.size > 0) body.childNodes = body.childNodes.filter((node) => !stray.has(node));
  return [...stray];
}

function leadingHeading(parent: ParentNode): Place | undefined {
  const first = parent.childNodes.find((node) => !isComment(node) && !(isText(node) && isBlank(node.value)));
  if (!first || !isElement(first)) return undefined;
  if (first.tagName === "h1") return { element: first, parent };
  return WRAPPERS.has(first.tagName) ? leadingHeading(first) : undefined;
}

function headingText(heading: Element): string {
  let text = "";
  walk(heading, (node) => {
    text += isText(node) ? node.value : node.nodeName === "br" ? " " : "";
    return node.nodeName !== "script" && node.nodeName !== "style";
  });
  return cleanLine(text);
}

/**
 * Removes the title's heading and the content's wrapper from `body`, leaving the content: all the rest,
 * inside the wrapper or not. In a file that we wrote, a heading inside the wrapper belongs to the content.
 */
export function takeFrame(
  body: Element,
  titles: (string | undefined)[],
  ours: boolean,
): { h1?: string; wrapped: boolean } {
  let wrapper: Place | undefined;
  const headings: Place[] = [];
  walk(body, (element, parent) => {
    if (wrapper || !isElement(element)) return false;
    if (isWrapper(element)) wrapper = { element, parent };
    else if (isTag(element, "h1")) headings.push({ element, parent });
    return !wrapper && element.tagName !== "template";
  });
  const known = headings.find(({ element }) => titles.includes(headingText(element)));
  const heading = wrapper
    ? (known ?? headings[0] ?? (ours ? undefined : leadingHeading(body)))
    : (leadingHeading(body) ?? known);
  const h1 = heading && headingText(heading.element);
  if (heading) {
    // A title is only text, so an image put in the heading moves to the content.
    const images: ChildNode[] = [];
    walk(heading.element, (node) => (isTag(node, "img") && images.push(node) ? false : undefined));
    replace(heading, images);
  }
  if (wrapper) replace(wrapper, wrapper.element.childNodes);
  return { h1, wrapped: wrapper !== undefined };
}
