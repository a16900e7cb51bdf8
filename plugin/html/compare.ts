import { hashOf } from "../core/index.ts";
import { parseBody } from "./parse.ts";
import { serialise } from "./serialise.ts";
import { cleanLine, isBlank, trimSpace } from "./text.ts";
import {
  attributeOf,
  BLOCKS,
  type ChildNode,
  type Element,
  holderOf,
  isComment,
  isElement,
  isText,
  NS,
  names,
  qualifiedName,
  textOf,
  VOID,
} from "./tree.ts";
import { URL_ATTRIBUTES } from "./url-attributes.ts";

/** White space beside these does not show either. */
const BREAKS = names("br option optgroup source track param area");
/** These show as a box, so white space on each side counts, and that just inside does not. */
const BOXES = names("audio button canvas iframe math meter object progress select svg textarea video");
const TAB_WIDTH = 8;
const DEFAULT_TYPES = /^text\/(?:css|javascript)$/;

/** CSS without the spacing, quotes and last semicolons that formatters change. */
function compactCss(css: string): string {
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

function compactValue(name: string, value: string): string {
  if (name === "style") return compactCss(value);
  if (name === "srcset" || name === "sizes") return cleanLine(value).replaceAll(", ", ",");
  if (URL_ATTRIBUTES.has(name) || name === "usemap") return trimSpace(value).replace(/[^!-~]+/gu, encodeURI);
  if (name === "value" || name.startsWith("on") || name.startsWith("data-")) return value;
  // `open` and `open="open"` are one thing.
  return value === name && !/^(?:id|class|name|alt|title)$/.test(name) ? "" : cleanLine(value);
}

function tagOf(element: Element): string {
  const attributes: string[][] = [];
  for (const attribute of element.attrs) {
    const name = qualifiedName(attribute);
    // HTML Tidy adds these, which repeat what the element already says.
    if (name === "id" && attribute.value === attributeOf(element, "name")) continue;
    if (name === "xml:lang" && attribute.value === attributeOf(element, "lang")) continue;
    if (name === "xml:space" && element.namespaceURI === NS.HTML) continue;
    if (name === "type" && /^s(?:cript|tyle)$/.test(element.tagName) && DEFAULT_TYPES.test(attribute.value))
      continue;
    attributes.push([name, compactValue(name, attribute.value)]);
  }
  return `\0<${element.tagName}${JSON.stringify(attributes.sort())}`;
}

/** Lays content out as a browser would, keeping only the white space that shows. */
class Flow {
  output = "";
  /** Tags since the last visible thing. A space among them counts the same wherever it stands. */
  private tags = "";
  private space = false;
  private lineStart = true;
  private column = 0;

  private show(content: string): void {
    this.output += (this.space && !this.lineStart ? " " : "") + this.tags + content;
    this.tags = "";
    this.space = this.lineStart = false;
  }

  /** HTML Tidy turns tabs into the spaces that they show as. */
  private preformatted(value: string): void {
    const spaced = value.replace(/[^\t\n]+|[\t\n]/g, (part) => {
      const shown = part === "\t" ? " ".repeat(TAB_WIDTH - (this.column % TAB_WIDTH)) : part;
      this.column = part === "\n" ? 0 : this.column + shown.length;
      return shown;
    });
    this.show(spaced);
  }

  private text(value: string): void {
    const words = cleanLine(value);
    if (/^[ \t\n]/.test(value)) this.space = true;
    if (words === "") return;
    this.show(words);
    this.space = /[ \t\n]/.test(value.slice(-1));
  }

  private element(element: Element, preformatted: boolean): void {
    const name = element.tagName;
    const children = holderOf(element).childNodes;
    if (name === "script" || name === "style") {
      const code = textOf(element);
      const lines = code.trim().split("\n");
      this.tags += `${tagOf(element)}${name === "style" ? compactCss(code) : lines.map(trimSpace).join("\n")}\0>`;
      return;
    }
    if (
      name === "p" &&
      element.attrs.length === 0 &&
      children.every((node) => isText(node) && isBlank(node.value))
    ) {
      // An empty paragraph shows nothing, and HTML Tidy removes it.
      this.lineStart = true;
      return;
    }
    const isShape = element.namespaceURI !== NS.HTML && !BOXES.has(name) && name !== "tspan";
    const breaks = BLOCKS.has(name) || BREAKS.has(name) || isShape;
    if (breaks) this.lineStart = true;
    this.tags += tagOf(element);
    if (!breaks && (BOXES.has(name) || VOID.has(name))) this.show("");
    if (BOXES.has(name)) this.lineStart = true;
    const inner = name === "pre" && !preformatted ? new Flow() : this;
    inner.add(children, preformatted || name === "pre" || name === "textarea" || keepsSpace(element));
    if (inner !== this) this.show(inner.end());
    this.tags += "\0>";
    if (BOXES.has(name)) this.space = this.lineStart = false;
    if (breaks) this.lineStart = true;
  }

  add(nodes: readonly ChildNode[], preformatted: boolean): void {
    for (const node of nodes) {
      if (isElement(node)) this.element(node, preformatted);
      else if (isComment(node)) this.tags += `\0!${cleanLine(node.data)}\0>`;
      else if (isText(node) && preformatted) this.preformatted(node.value);
      else if (isText(node)) this.text(node.value);
    }
  }

  /** White space at the very end is dropped, also in `pre`, where vim indents the end tag. */
  end(): string {
    return trimSpace(`.${this.output}`) + this.tags;
  }
}

function keepsSpace(element: Element): boolean {
  return /white-space\s*:\s*(?:pre|break-spaces)/i.test(attributeOf(element, "style") ?? "");
}

/** Equal for two canonical bodies that differ only by formatting: indentation, line wraps, attribute order. */
export function fingerprint(html: string): string {
  const flow = new Flow();
  flow.add(parseBody(html).childNodes, false);
  return hashOf(flow.end().normalize());
}

/** The top-level blocks of a body. A run of inline content is one block. */
export function splitBlocks(html: string): string[] {
  const blocks: string[] = [];
  let run = "";
  for (const node of parseBody(html).childNodes) {
    if (isElement(node) && BLOCKS.has(node.tagName)) {
      blocks.push(trimSpace(run), serialise([node]));
      run = "";
    } else run += serialise([node]);
  }
  return [...blocks, trimSpace(run)].filter((block) => block !== "");
}
