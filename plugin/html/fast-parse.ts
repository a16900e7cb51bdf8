// A fast parser for simple markup: well-nested common elements with quoted attributes, which need none of
// HTML's repairs. Most bodies and the files written from them are like that. All else is left to parse5.
import { decodeHTMLAttribute as decodeEntities } from "entities/decode";
import { mayHoldText, opensWithoutRepair } from "./nesting.ts";
import {
  appendChild,
  createElement,
  createFragment,
  createHtmlComment,
  createText,
  type Element,
  type ParentNode,
  VOID_TAGS,
} from "./tree.ts";

/** Far inside the limits, so that parse5 alone has to enforce them. */
const MAX_TAGS = 500_000;
const MAX_DEPTH = 100;
const MAX_ATTRIBUTES = 30;

const START_TAG = new RegExp(
  `<([a-z][a-z\\d]*)((?: [a-z][a-z\\d:-]*="[^"]*"){0,${MAX_ATTRIBUTES}})( ?/)?>`,
  "y",
);
const COMMENT = /<!--([^<>-]*)-->/y;
const FILE_START = /^<!DOCTYPE html>\n<html((?: [a-z:]+="[^"]*"){0,9})>\n<head>/;
const HEAD_ELEMENT = /[\n ]*(?:<(meta|link)((?: [a-z-]+="[^"]*"){0,9})\/>|<title>([^<]*)<\/title>)/y;
const BODY_START = "\n</head>\n<body>";
const FILE_END = "</body>\n</html>\n";

/** Other entities, carriage returns and NUL have rules of their own in HTML's parser. */
const OTHER_ENTITY_OR_CONTROL = /&(?!(?:amp|lt|gt|quot|nbsp|#160|#39|#10|#9);)|[\r\0]/;

/** `written` is a run of ` name="value"`. The first of two equal names wins. */
function parseStartTag(tagName: string, written = ""): Element {
  const attrs: Element["attrs"] = [];
  for (let at = 0; at < written.length; ) {
    const equals = written.indexOf("=", at);
    const end = written.indexOf('"', equals + 2);
    const name = written.slice(at + 1, equals);
    if (!attrs.some((other) => other.name === name))
      attrs.push({ name, value: decodeEntities(written.slice(equals + 2, end)) });
    at = end + 1;
  }
  return createElement(tagName, attrs);
}

/** Parses `html` into `root`. Returns false as soon as it turns out not to be simple. */
function parseInto(root: ParentNode, html: string): boolean {
  const open: string[] = [];
  let parent = root;
  let tags = 0;
  for (let at = 0; at < html.length; ) {
    const name = parent.nodeName;
    if (html[at] !== "<") {
      const next = html.indexOf("<", at);
      const end = next < 0 ? html.length : next;
      let text = decodeEntities(html.slice(at, end));
      if (name === "pre" && parent.childNodes.length === 0 && text[0] === "\n") text = text.slice(1);
      if (!mayHoldText(name, text)) return false;
      if (text !== "") appendChild(parent, createText(text));
      at = end;
    } else if (html[at + 1] === "/") {
      if (open.pop() === undefined || !html.startsWith(name, at + 2) || html[at + 2 + name.length] !== ">")
        return false;
      parent = (parent as Element).parentNode ?? root;
      at += name.length + 3;
    } else {
      const pattern = html[at + 1] === "!" ? COMMENT : START_TAG;
      pattern.lastIndex = at;
      const match = pattern.exec(html);
      if (!match || ++tags > MAX_TAGS) return false;
      const word = match[1] ?? "";
      at = pattern.lastIndex;
      if (pattern === COMMENT) {
        appendChild(parent, createHtmlComment(word));
        continue;
      }
      if (!opensWithoutRepair(open, word)) return false;
      const element = parseStartTag(word, match[2]);
      appendChild(parent, element);
      if (VOID_TAGS.has(word)) continue;
      if (match[3] || open.push(word) > MAX_DEPTH) return false;
      parent = element;
    }
  }
  return open.length === 0;
}

/** The tree that parse5 would give for a body, or undefined if the body is not simple. */
export function fastParseBody(html: string): ParentNode | undefined {
  const root = createFragment();
  return !OTHER_ENTITY_OR_CONTROL.test(html) && parseInto(root, html) ? root : undefined;
}

/** The `html` element of a file that is laid out as Offprint writes it, or undefined if its body is not simple. */
export function fastParseFile(text: string): Element | undefined {
  const start = FILE_START.exec(text);
  if (!start || !text.endsWith(FILE_END) || OTHER_ENTITY_OR_CONTROL.test(text)) return undefined;
  const [root, head, body] = [parseStartTag("html", start[1]), parseStartTag("head"), parseStartTag("body")];
  let at = start[0].length;
  HEAD_ELEMENT.lastIndex = at;
  for (let match = HEAD_ELEMENT.exec(text); match; match = HEAD_ELEMENT.exec(text)) {
    const element = parseStartTag(match[1] ?? "title", match[2]);
    if (match[3]) appendChild(element, createText(decodeEntities(match[3])));
    appendChild(head, element);
    at = HEAD_ELEMENT.lastIndex;
  }
  if (!text.startsWith(BODY_START, at)) return undefined;
  if (!parseInto(body, text.slice(at + BODY_START.length, -FILE_END.length))) return undefined;
  appendChild(root, head);
  appendChild(root, body);
  return root;
}
