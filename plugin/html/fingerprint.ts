import { hashOf } from "../core/index.ts";
import { parseBody } from "./parse.ts";
import { isBlank, toXmlSafeLine, trimSpace } from "./text.ts";
import {
  attributeOf,
  BLOCK_TAGS,
  type ChildNode,
  childContainer,
  type Element,
  isComment,
  isElement,
  isText,
  NS,
  qualifiedName,
  textOf,
  VOID_TAGS,
  wordSet,
} from "./tree.ts";
import { URL_ATTRIBUTES } from "./url-attributes.ts";

/** Elements other than blocks beside which white space does not show. */
const BREAKS = wordSet("br option optgroup source track param area");
/** These show as an inline box: white space around them counts, and white space just inside them does not. */
const BOXES = wordSet("audio button canvas iframe math meter object progress select svg textarea video");
const TAB_WIDTH = 8;
const DEFAULT_TYPES = /^text\/(?:css|javascript)$/;

/** CSS without the spacing, quotes and last semicolons that formatters change. */
function normaliseCss(css: string): string {
  return trimSpace(css)
    .replace(/("[^"]*"|'[^']*')|[ \t\n]+/g, (_, string) => string ?? " ")
    .replace(/"([^"]*)"|'([^']*)'| ?([;,{}>]) ?|([:(]) | (?=[)!])/g, (_, double, single, mark, opener) => {
      const string = double ?? single;
      return string === undefined ? (mark ?? opener ?? "") : `"${string}"`;
    })
    .replace(/;(?=\}|$)/g, "")
    .replace(/#[\da-f]{3,8}\b(?=[;} ,)]|$)/gi, (colour) => colour.toLowerCase())
    .replace(/(?<=[: ,(-])0(?=\.\d)/g, "");
}

function normaliseAttribute(name: string, value: string): string {
  if (name === "style") return normaliseCss(value);
  if (name === "srcset" || name === "sizes") return toXmlSafeLine(value).replaceAll(", ", ",");
  if (URL_ATTRIBUTES.has(name) || name === "usemap") return trimSpace(value).replace(/[^!-~]+/gu, encodeURI);
  if (name === "value" || name.startsWith("on") || name.startsWith("data-")) return value;
  // `open` and `open="open"` mean the same.
  return value === name && !/^(?:id|class|name|alt|title)$/.test(name) ? "" : toXmlSafeLine(value);
}

function normaliseTag(element: Element): string {
  const attributes: string[][] = [];
  for (const attribute of element.attrs) {
    const name = qualifiedName(attribute);
    // HTML Tidy adds these, which repeat what the element already says.
    if (name === "id" && attribute.value === attributeOf(element, "name")) continue;
    if (name === "xml:lang" && attribute.value === attributeOf(element, "lang")) continue;
    if (name === "xml:space" && element.namespaceURI === NS.HTML) continue;
    if (name === "type" && /^s(?:cript|tyle)$/.test(element.tagName) && DEFAULT_TYPES.test(attribute.value))
      continue;
    attributes.push([name, normaliseAttribute(name, attribute.value)]);
  }
  return `\0<${element.tagName}${JSON.stringify(attributes.sort())}`;
}

/** Lays content out as a browser would, keeping only the white space that shows. */
class TextLayout {
  output = "";
  /** The tags since the last visible content. They wait here so that `a <b>c` and `a<b> c` come out alike. */
  private pendingTags = "";
  private pendingSpace = false;
  private lineStart = true;
  private column = 0;

  private show(content: string): void {
    this.output += (this.pendingSpace && !this.lineStart ? " " : "") + this.pendingTags + content;
    this.pendingTags = "";
    this.pendingSpace = this.lineStart = false;
  }

  /** HTML Tidy turns tabs into the spaces that they show as. */
  private addPreformatted(value: string): void {
    const spaced = value.replace(/[^\t\n]+|[\t\n]/g, (part) => {
      const shown = part === "\t" ? " ".repeat(TAB_WIDTH - (this.column % TAB_WIDTH)) : part;
      this.column = part === "\n" ? 0 : this.column + shown.length;
      return shown;
    });
    this.show(spaced);
  }

  private addText(value: string): void {
    const words = toXmlSafeLine(value);
    if (/^[ \t\n]/.test(value)) this.pendingSpace = true;
    if (words === "") return;
    this.show(words);
    this.pendingSpace = /[ \t\n]/.test(value.slice(-1));
  }

  private addElement(element: Element, preformatted: boolean): void {
    const name = element.tagName;
    const children = childContainer(element).childNodes;
    if (name === "script" || name === "style") {
      const code = textOf(element);
      const lines = code.trim().split("\n");
      this.pendingTags += `${normaliseTag(element)}${name === "style" ? normaliseCss(code) : lines.map(trimSpace).join("\n")}\0>`;
      return;
    }
    const isBareParagraph = name === "p" && element.attrs.length === 0;
    if (isBareParagraph && children.every((node) => isText(node) && isBlank(node.value))) {
      // An empty paragraph shows nothing, and HTML Tidy removes it.
      this.lineStart = true;
      return;
    }
    const isShape = element.namespaceURI !== NS.HTML && !BOXES.has(name) && name !== "tspan";
    const breaks = BLOCK_TAGS.has(name) || BREAKS.has(name) || isShape;
    if (breaks) this.lineStart = true;
    this.pendingTags += normaliseTag(element);
    if (!breaks && (BOXES.has(name) || VOID_TAGS.has(name))) this.show("");
    if (BOXES.has(name)) this.lineStart = true;
    const inner = name === "pre" && !preformatted ? new TextLayout() : this;
    const keepsSpace = /white-space\s*:\s*(?:pre|break-spaces)/i.test(attributeOf(element, "style") ?? "");
    inner.add(children, preformatted || name === "pre" || name === "textarea" || keepsSpace);
    if (inner !== this) this.show(inner.end());
    this.pendingTags += "\0>";
    if (BOXES.has(name)) this.pendingSpace = this.lineStart = false;
    if (breaks) this.lineStart = true;
  }

  add(nodes: readonly ChildNode[], preformatted: boolean): void {
    for (const node of nodes) {
      if (isElement(node)) this.addElement(node, preformatted);
      else if (isComment(node)) this.pendingTags += `\0!${toXmlSafeLine(node.data)}\0>`;
      else if (isText(node) && preformatted) this.addPreformatted(node.value);
      else if (isText(node)) this.addText(node.value);
    }
  }

  /** White space at the very end is dropped, also in `pre`, where vim indents the end tag. */
  end(): string {
    return trimSpace(`.${this.output}`) + this.pendingTags;
  }
}

/** Equal for two canonical bodies that differ only by formatting: indentation, line wraps, attribute order. */
export function htmlFingerprint(html: string): string {
  const layout = new TextLayout();
  layout.add(parseBody(html).childNodes, false);
  return hashOf(layout.end().normalize());
}
