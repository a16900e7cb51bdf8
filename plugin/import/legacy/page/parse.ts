import { errorCode, OffprintError } from "../../../core/index.ts";
import {
  createFragment,
  type Document,
  type Element,
  isElement,
  makeXmlSafe,
  NS,
  parseBody,
  parseDocument,
  serialiseHtml,
  toPolyglot,
  VOID_TAGS,
} from "../../../html/index.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { elementWithAttributes, renameElement } from "../edit-tree.ts";
import { firstElement } from "../elements.ts";
import { closeUnclosedMarkup } from "./unclosed.ts";

export interface ParsedLegacyPage {
  document: Document;
  body: Element;
  /** What the author never closed, such as `<title>`. Its end was guessed. */
  unclosed: string[];
}

const SELF_CLOSED = /<([a-z][\w:-]*)((?:\s+[\w:.-]+=(?:"[^"<]*"|'[^'<]*'))*)\s*\/>/g;

/** In XHTML, `<a id="x"/>` and `<script/>` are whole elements. HTML would let them swallow what follows. */
function closeTags(text: string): string {
  if (!/<\?xml\b|xmlns=["']http:\/\/www\.w3\.org\/1999\/xhtml/.test(text.slice(0, 1000))) return text;
  return text.replace(SELF_CLOSED, (tag, name, rest) =>
    VOID_TAGS.has(name) ? tag : `<${name}${rest}></${name}>`,
  );
}

/** FrontPage's comments around the cell that holds a page's own content. */
const FRONTPAGE_CELL = /(<!--msnavigation--><td[^<>]*>)([\s\S]*?)(?=<!--msnavigation--><\/td>)/i;

/** A stray `</table>` would close that cell early. Parsed by itself, the content cannot close what is around it. */
function balanceFrontPageCell(text: string): string {
  return text.replace(FRONTPAGE_CELL, (whole, start: string, content: string) => {
    const balanced =
      /<\/t/i.test(content) && undefinedIfThrows(() => serialiseHtml(parseBody(content).childNodes));
    return balanced ? start + balanced : whole;
  });
}

function parseForgivingly(text: string): Document {
  try {
    return parseDocument(text);
  } catch (error) {
    if (errorCode(error) !== "too-deep") throw error;
    // Old editors opened a `<font>` on every line and closed none, which nests too deeply.
    return parseDocument(text.replace(/<\/?font\b[^<>]*>/gi, ""));
  }
}

export function parseLegacyPage(text: string): ParsedLegacyPage {
  if (!/\S/.test(text)) throw new OffprintError("empty", "the file is empty. Delete it or exclude it.");
  if (/\0[^\0]*\0[^\0]*\0/.test(text.slice(0, 1000)) && !/<(?:html|body|p)\b/i.test(text.slice(0, 1000))) {
    throw new OffprintError("not-html", "the file holds binary data, not HTML. Give it its proper suffix.");
  }
  const { text: closed, unclosed } = closeUnclosedMarkup(closeTags(text));
  const document = parseForgivingly(balanceFrontPageCell(closed));
  const body = firstElement(document, "body") ?? elementWithAttributes("body");
  return { document, body, unclosed };
}

/** Serialises an element as well-formed XML. Changes whatever XML cannot express in it. */
export function elementToXml(element: Element): string {
  // `makeXmlSafe` works on body content, so these elements are renamed to `div` while it runs.
  const parts = [element, ...element.childNodes.filter(isElement)]
    .filter(({ tagName }) => /^(?:html|head|body|frameset)$/.test(tagName))
    .map((part) => [part, part.tagName] as const);
  for (const [part] of parts) renameElement(part, "div");
  makeXmlSafe(createFragment([element]), new Set());
  for (const [part, name] of parts) renameElement(part, name);
  return toPolyglot(serialiseHtml([element])).replace(/^<html/, `<html xmlns="${NS.HTML}"`);
}
