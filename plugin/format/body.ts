// Separates a file's content from the rest of its `body`: the title's `h1`, and `<div id="content">` around it.
import {
  attributeOf,
  type ChildNode,
  type Element,
  isBlank,
  isComment,
  isElement,
  isHtmlTag,
  isText,
  type ParentNode,
  toXmlSafeLine,
  walkTree,
  wordSet,
} from "../html/index.ts";

interface ElementInParent {
  element: Element;
  parent: ParentNode;
}

const HEAD_ONLY = wordSet("title meta link base");
const WRAPPERS = wordSet("div main article section header center");

function isContentDiv(node: ChildNode): node is Element {
  return isElement(node) && isHtmlTag(node, "div") && attributeOf(node, "id")?.toLowerCase() === "content";
}

function replaceElement({ element, parent }: ElementInParent, nodes: ChildNode[]): void {
  const at = parent.childNodes.indexOf(element);
  parent.childNodes = parent.childNodes.slice(0, at).concat(nodes, parent.childNodes.slice(at + 1));
}

/** Removes and returns the head elements that ended up in the body, because stray text in the head started it early. */
export function removeStrayHeadElements(body: Element): ChildNode[] {
  const stray = new Set<ChildNode>();
  for (const node of body.childNodes) {
    if (isHtmlTag(node, "h1") || isContentDiv(node)) break;
    if (HEAD_ONLY.has(node.nodeName)) stray.add(node);
  }
  if (stray.size > 0) body.childNodes = body.childNodes.filter((node) => !stray.has(node));
  return [...stray];
}

function leadingHeading(parent: ParentNode): ElementInParent | undefined {
  const first = parent.childNodes.find((node) => !isComment(node) && !(isText(node) && isBlank(node.value)));
  if (!first || !isElement(first)) return undefined;
  if (first.tagName === "h1") return { element: first, parent };
  return WRAPPERS.has(first.tagName) ? leadingHeading(first) : undefined;
}

function headingText(heading: Element): string {
  let text = "";
  walkTree(heading, (node) => {
    text += isText(node) ? node.value : node.nodeName === "br" ? " " : "";
    return node.nodeName !== "script" && node.nodeName !== "style";
  });
  return toXmlSafeLine(text);
}

/**
 * Removes the title's heading and the tags of the content div, so that all that is left in `body` is content,
 * whether it stood inside that div or not. In a file that Offprint wrote, a heading inside the div is content.
 */
export function removeTitleAndContentDiv(
  body: Element,
  titles: (string | undefined)[],
  writtenByOffprint: boolean,
): { h1?: string; hasContentDiv: boolean } {
  let contentDiv: ElementInParent | undefined;
  const headings: ElementInParent[] = [];
  walkTree(body, (element, parent) => {
    if (contentDiv || !isElement(element)) return false;
    if (isContentDiv(element)) contentDiv = { element, parent };
    else if (isHtmlTag(element, "h1")) headings.push({ element, parent });
    return !contentDiv && element.tagName !== "template";
  });
  const matchingTitle = headings.find(({ element }) => titles.includes(headingText(element)));
  const heading = contentDiv
    ? (matchingTitle ?? headings[0] ?? (writtenByOffprint ? undefined : leadingHeading(body)))
    : (leadingHeading(body) ?? matchingTitle);
  const h1 = heading && headingText(heading.element);
  if (heading) {
    // A title is only text, so an image put in the heading moves to the content.
    const images: ChildNode[] = [];
    walkTree(heading.element, (node) => (isHtmlTag(node, "img") && images.push(node) ? false : undefined));
    replaceElement(heading, images);
  }
  if (contentDiv) replaceElement(contentDiv, contentDiv.element.childNodes);
  return { h1, hasContentDiv: contentDiv !== undefined };
}
