import { createRequire } from "node:module";
import { type LinkMap, rewriteCssLinks, rewriteValue, URL_ATTRIBUTES } from "./links.ts";
import { escapeHtml } from "./text.ts";

const require = createRequire(import.meta.url);

/** What is between a tag's name and its `>`. A quote opens a value only after `=`. */
const ATTRIBUTES = String.raw`[^>=]*(?:=\s*(?:"[^"]*"|'[^']*'|(?![\s"']))[^>=]*)*`;
/** A common tag that can neither link nor hide another. */
const INERT = String.raw`(?:meta name="[^"<]*" content="[^"<]*"|(?:p|div|span|li|ul|ol|td|code|time|h\d)(?: (?:class|id|lang|datetime)="[^"<]*")+)>`;
/**
 * The start of a plain link, a comment, an element that holds text, or a tag with attributes. All else is passed
 * over at native speed.
 */
const MARKUP = new RegExp(
  String.raw`<(?:a(?: rel="\w+")? href="([^"&]*)">|!--[^]*?(?:-->|$)|(script|style|textarea|title|xmp)(?=[\s>])(${ATTRIBUTES})(?<!/)>([^]*?)(?=</\2|$)|(?!${INERT})([a-z][^\s/>]*)(\s${ATTRIBUTES})>)`,
  "gi",
);
const ATTRIBUTE = /([^\s/=]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*))/g;
const MAY_LINK = new RegExp(`(?:${[...URL_ATTRIBUTES].join("|")}|srcset|style)\\s*=|refresh`, "i");

function decoded(text: string): string {
  if (!text.includes("&")) return text;
  const entities: typeof import("entities/decode") = require("entities/decode");
  return entities.decodeHTMLAttribute(text);
}

function rewriteAttribute(name: string, value: string, attributes: string, map: LinkMap): string {
  if (name !== "content" || !/http-equiv\s*=\s*["']?refresh/i.test(attributes))
    return rewriteValue(name, value, map);
  return value.replace(/(?<=[;,]\s*url\s*=\s*["']?)[^"'\s]+/i, map);
}

function rewriteAttributes(attributes: string, map: LinkMap): string {
  if (!MAY_LINK.test(attributes)) return attributes;
  return attributes.replace(ATTRIBUTE, (whole, name: string, double, single, bare) => {
    const value = decoded(double ?? single ?? bare);
    const mapped = rewriteAttribute(name.toLowerCase(), value, attributes, map);
    return mapped === value ? whole : `${name}="${escapeHtml(mapped)}"`;
  });
}

/**
 * Maps each URL in a whole HTML document, however it is written, without building a tree. Text, scripts and
 * comments stay as they are. `base` hears of a `<base href>`, and gives whether that attribute should go.
 */
export function rewriteHtmlLinks(html: string, map: LinkMap, base: (href: string) => boolean): string {
  let result = "";
  let copied = 0;
  const markup = new RegExp(MARKUP);
  for (let match = markup.exec(html); match; match = markup.exec(html)) {
    const href = match[1];
    if (href !== undefined) {
      const end = markup.lastIndex - 2;
      result += html.slice(copied, end - href.length) + escapeHtml(map(href));
      copied = end;
      continue;
    }
    const name = match[2] ?? match[5];
    if (name === undefined) continue;
    const attributes = match[3] ?? match[6] ?? "";
    const text = match[4] ?? "";
    const isNamed = (wanted: string) => name.length === wanted.length && name.toLowerCase() === wanted;
    const newAttributes = isNamed("base")
      ? rewriteBase(attributes, base)
      : rewriteAttributes(attributes, map);
    const newText = isNamed("style") ? rewriteCssLinks(text, map) : text;
    if (newAttributes === attributes && newText === text) continue;
    result += `${html.slice(copied, match.index + 1 + name.length)}${newAttributes}>${newText}`;
    copied = markup.lastIndex;
  }
  return result + html.slice(copied);
}

function rewriteBase(attributes: string, base: (href: string) => boolean): string {
  return attributes.replace(ATTRIBUTE, (whole, name: string, double, single, bare) =>
    name.toLowerCase() === "href" && base(decoded(double ?? single ?? bare)) ? "" : whole,
  );
}

const XML_MARKUP = new RegExp(
  String.raw`<(?:!--[^]*?-->|!\[CDATA\[[^]*?\]\]>|(loc|link|icon|logo)>([^<]+)|((?:content|summary) type="html">)([^<]*)|(\??[a-z][^\s/>]*)(\s${ATTRIBUTES})>)`,
  "gi",
);

/** Maps each URL in a feed, a sitemap or other XML, and in the escaped HTML that Atom entries hold. */
export function rewriteXmlLinks(xml: string, map: LinkMap): string {
  return xml.replace(XML_MARKUP, (whole, holder, url, opening, html, name, attributes) => {
    if (holder) return `<${holder}>${escapeHtml(map(decoded(url)))}`;
    if (opening) return `<${opening}${escapeHtml(rewriteHtmlLinks(decoded(html), map, () => false))}`;
    return name ? `<${name}${rewriteAttributes(attributes, map)}>` : whole;
  });
}

/** Maps each `"url"` in JSON that is a site path, keeping the layout. */
export function rewriteJsonLinks(json: string, map: LinkMap): string {
  return json.replace(/(?<=[{,]\s*"url"\s*:\s*)"\/(?:[^"\\]|\\.)*"/g, (text) =>
    JSON.stringify(map(JSON.parse(text))),
  );
}
