import {
  attributeOf,
  type ChildNode,
  type Element,
  isComment,
  isElement,
  isText,
} from "../../../html/index.ts";
import {
  elementWithAttributes,
  removeFromTree,
  replaceInTree,
  setElementAttribute,
  setElementChildren,
  wrapInTag,
} from "../edit-tree.ts";
import { findElements, visibleText } from "../elements.ts";
import { parseLegacyPage } from "./parse.ts";

/** The styles that an author chose, as opposed to the fonts and margins that Word puts on everything. */
const AUTHORS_STYLE =
  /^\s*(?:text-align|font-weight|font-style|text-decoration|color|background(?:-color)?)\s*:(?!\s*(?:windowtext|black|normal)\s*$)/i;

export function isMsWordHtml(text: string): boolean {
  return /urn:schemas-microsoft-com:office|class=["']?Mso|<o:p>|[\s;"']mso-[a-z-]+:/.test(text);
}

/** Reads the document properties that Word keeps in a comment, and names them like ordinary meta tags. */
export function msWordProperties(text: string): [name: string, value: string][] {
  const tags = Object.entries({ author: "Author", created: "Created", changed: "LastSaved" });
  return tags.flatMap(([name, tag]) => {
    const markup = new RegExp(`<o:${tag}>([^<]{1,200})<`).exec(text)?.[1];
    return markup?.trim() ? [[name, visibleText(parseLegacyPage(markup).body)]] : [];
  });
}

/** Word writes a list item as a paragraph with a literal bullet or number. This removes and returns that marker. */
function takeMarker(paragraph: Element): string {
  const nodes = paragraph.childNodes;
  const from = nodes.findIndex((node) => isComment(node) && /supportLists/.test(node.data));
  const to = nodes.findIndex((node, at) => at > from && isComment(node) && /endif/.test(node.data));
  const marker =
    from >= 0 && to > from
      ? nodes.slice(from, to + 1)
      : findElements(paragraph, (each) => /mso-list:\s*ignore/i.test(attributeOf(each, "style") ?? ""));
  const text = visibleText(marker);
  removeFromTree(marker);
  return text;
}

function rebuildLists(parent: Element): void {
  const children: ChildNode[] = [];
  let open: Element[] = [];
  let current: string | undefined;
  for (const node of parent.childNodes) {
    const style = isElement(node) && node.tagName === "p" ? (attributeOf(node, "style") ?? "") : "";
    const [, list, level] = /mso-list:\s*(l\d+)\s+level(\d)/i.exec(style) ?? [];
    if (!isElement(node) || !level) {
      if (!isText(node) || /\S/.test(node.value)) open = [];
      children.push(node);
      continue;
    }
    const marker = takeMarker(node);
    open = list === current || level !== "1" ? open.slice(0, Number(level)) : [];
    if (level === "1") current = list;
    if (open.length < Number(level)) {
      const start = /^\d+(?=[.)]$)/.exec(marker)?.[0] ?? "1";
      const made = /^\(?[\w.]+[.)]$/.test(marker)
        ? elementWithAttributes("ol", start === "1" ? {} : { start })
        : elementWithAttributes("ul");
      const item = open.at(-1)?.childNodes.at(-1);
      (item && isElement(item) ? item.childNodes : children).push(made);
      open.push(made);
    }
    open.at(-1)?.childNodes.push(wrapInTag("li", node.childNodes));
  }
  setElementChildren(parent, children);
}

/** Turns what Word exports into ordinary markup: real lists, and no Office elements, classes or styles. */
export function cleanWordMarkup(root: Element): void {
  const holdsParagraphs = (element: Element) => element.childNodes.some((node) => node.nodeName === "p");
  for (const parent of [root, ...findElements(root, holdsParagraphs)]) rebuildLists(parent);
  replaceInTree(root, (node) => {
    if (isComment(node)) return [];
    if (!isElement(node)) return undefined;
    if (node.tagName.includes(":")) return node.childNodes;
    const style = (attributeOf(node, "style") ?? "").split(";").filter((rule) => AUTHORS_STYLE.test(rule));
    setElementAttribute(node, "style", style.join(";").trim() || undefined);
    if (/^(?:Mso|(?:Word)?Section\d|SpellE|GramE)/i.test(attributeOf(node, "class") ?? ""))
      setElementAttribute(node, "class", undefined);
    if (node.tagName === "span" && node.attrs.every(({ name }) => name === "lang")) return node.childNodes;
    const blank = node.tagName === "p" && !node.childNodes.some(isElement) && visibleText(node) === "";
    return blank ? [] : undefined;
  });
}
