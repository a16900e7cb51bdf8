import { parseFragment } from "parse5";
import { toXmlSafeLine } from "../html/index.ts";

const FORMATTING =
  /<\/?(?:a|abbr|b|big|cite|code|del|em|font|i|ins|mark|q|s|small|span|strike|strong|su[bp]|u)(?:\s[^<>]*)?>/gi;

export function decodeEntities(text: string): string {
  if (!text.includes("&")) return toXmlSafeLine(text);
  // Only entities with a semicolon are decoded, since WordPress shows "R&D" and "cut&copy" unchanged.
  const escaped = text.replace(/&(?!#?\w+;)/g, "&amp;").replaceAll("<", "&lt;");
  const [node] = parseFragment(escaped).childNodes;
  return toXmlSafeLine(node && "value" in node ? node.value : "");
}

/** Removes formatting tags from a title. Other tags are probably part of its text: "The <div> element". */
export function plainTitle(html: string): string {
  return decodeEntities(html.replace(/<br\s*\/?>/gi, " ").replace(FORMATTING, ""));
}

export function htmlToPlainText(html: string): string {
  const visible = html.replace(/<(script|style)[\s>][\s\S]*?<\/\1>|<!--[\s\S]*?-->/gi, "");
  return decodeEntities(visible.replace(FORMATTING, "").replace(/<\/?[a-z][^<>]*>/gi, " "));
}
