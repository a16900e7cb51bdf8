/** Reads the trimmed parts of a page as a visitor saw them: lines of text and links. */
import {
  attributeOf,
  BLOCK_TAGS,
  type ChildNode,
  type Element,
  isElement,
  isText,
} from "../../../html/index.ts";
import { findElements, INVISIBLE_TAGS, isHeading, isLargeFont, visibleText } from "../elements.ts";
import { targetOfButton } from "./script-menus.ts";
import { CONTENT_MARK } from "./trimmed-tree.ts";

/** A link, or the text between two links. */
export interface LinePart {
  text: string;
  href?: string;
  node: ChildNode;
  /** Bold, large or a heading. */
  isStrong?: boolean;
}

export interface Line {
  parts: LinePart[];
  /** How many lists it is in, plus a fraction for an indent. */
  depth: number;
  /** A rule or the content comes before it. */
  isAfterBreak: boolean;
  isAfterContent: boolean;
}

const LIST = /^(?:[uo]l|dd|menu|dir|blockquote|optgroup)$/;
const STRONG = /^(?:b|strong|th|dt|legend|summary|caption)$/;
const HEADING_CLASS = /head(?:ing)?\b|title|caption|category/i;
const CHILD_CLASS = /\bsub|sub-?(?:menu|nav|item|link)|dropdown-(?:menu|content)|child|level-?[2-9]|indent/i;
const DECORATION = /^[\s|[\]»«›‹>·•*=:~_–—►▶▸-]+|[\s|[\]»«›‹>·•*=:~_–—►▶▸▾▼-]+$/g;

/** Without the brackets and bullets around it. Some editors write a button's text twice in its `alt`. */
export function cleanLabel(text: string): string {
  const label = text.replace(/\s+/g, " ").slice(0, 300).replace(DECORATION, "");
  return /^(.+) \1$/.exec(label)?.[1] ?? label;
}

export function textOfLink(link: Element): string {
  const pictures = [link, ...findElements(link, "img")];
  const described = (name: string) => pictures.map((each) => attributeOf(each, name)?.trim() ?? "");
  const isFileName = (text: string) => /\.(?:gif|jpe?g|png)\b/i.test(text);
  const others = ["alt", "aria-label", "title"].flatMap(described).filter((text) => !isFileName(text));
  return [visibleText(link), ...others].find(Boolean) ?? "";
}

/** The URL that an entry of a drop-down list jumps to. */
function urlOfOption(option: Element): string | undefined {
  const value = attributeOf(option, "value") ?? "";
  return /\.\w{3,5}(?:[?#]|$)|\/$/.test(value) ? value : undefined;
}

export function linesOf(body: Element): Line[] {
  const lines: Line[] = [];
  const maps = new Map(findElements(body, "map").map((map) => [`#${attributeOf(map, "name")}`, map]));
  let line: Line | undefined;
  let [isAfterBreak, isAfterContent] = [false, false];

  const add = (part: LinePart, depth: number): void => {
    if (!line) {
      line = { parts: [], depth, isAfterBreak, isAfterContent };
      lines.push(line);
      isAfterBreak = false;
    }
    line.parts.push(part);
  };
  const addAlone = (links: Element[], hrefIn: (link: Element) => string | undefined, depth: number): void => {
    for (const node of links) {
      const href = hrefIn(node);
      line = undefined;
      if (href) add({ text: textOfLink(node), href, node }, depth);
    }
    line = undefined;
  };

  const visit = (node: ChildNode, depth: number, isStrong: boolean): void => {
    if (isText(node)) {
      const indent = line ? 0 : (/^\s*/.exec(node.value)?.[0].split("\u00a0").length ?? 1) - 1;
      if (line || indent > 1 || /\S/.test(node.value))
        add({ text: node.value, node, isStrong }, depth + (indent > 1 ? Math.min(indent, 40) / 50 : 0));
      return;
    }
    if (!isElement(node)) return;
    const tag = node.tagName;
    const map = tag === "img" && maps.get(attributeOf(node, "usemap") ?? "");
    const href = targetOfButton(node);
    if (map) addAlone(findElements(map, "area"), (area) => attributeOf(area, "href"), depth);
    else if (tag === "select") addAlone(findElements(node, "option"), urlOfOption, depth);
    else if (href !== undefined) add({ text: textOfLink(node), href, node }, depth);
    else if (tag === CONTENT_MARK || tag === "hr") {
      [line, isAfterBreak] = [undefined, true];
      isAfterContent ||= tag === CONTENT_MARK;
    } else if (!INVISIBLE_TAGS.has(tag) || tag === "noscript" || tag === "button") {
      const name = attributeOf(node, "class") ?? "";
      const isBlock = BLOCK_TAGS.has(tag) || tag === "br";
      const strong = STRONG.test(tag) || isHeading(node) || isLargeFont(node) || HEADING_CLASS.test(name);
      const isDeeper = LIST.test(tag) || (tag !== "li" && CHILD_CLASS.test(name));
      if (isBlock) line = undefined;
      for (const child of node.childNodes) visit(child, depth + Number(isDeeper), isStrong || strong);
      if (isBlock) line = undefined;
    }
  };
  for (const child of body.childNodes) visit(child, 0, false);
  return lines;
}

export const textOfLine = ({ parts }: Line): string =>
  parts
    .map(({ text }) => text)
    .join("")
    .replace(/\s+/g, " ")
    .trim();
