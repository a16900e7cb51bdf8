// Rewrites the links in markup without building a tree. Everything but a changed URL stays as it was written.
import { decodeHTMLAttribute as decodeEntities } from "entities/decode";
import { endOfRawText, namespaceInside, type OpenElement } from "./scan-markup.ts";
import { escapeAttribute, escapeHtml, escapeText } from "./text.ts";
import { NS, VOID_TAGS } from "./tree.ts";
import {
  LINK_ATTRIBUTE_PATTERN,
  rewriteAttributeValue,
  rewriteCssLinks,
  type UrlMapper,
} from "./url-attributes.ts";

/** What is between a tag's name and its `>`. A quote opens a value only after `=`. */
const ATTRIBUTES = String.raw`[^>=]*(?:=\s*(?:"[^"]*"|'[^']*'|(?![\s"']))[^>=]*)*`;
/** Common tags that hold no URL. Skipping them inside the regular expression is faster than looking at each. */
const WITHOUT_URL = String.raw`(?:meta (?:name="|property="(?!og:(?:url|image)"))[^"<]*" content="[^"<]*"|(?:p|div|span|li|ul|ol|td|code|time|h\d)(?: (?:class|id|lang|datetime)="[^"<]*")+)>`;
/** A simple `<a href>` (for speed), a comment, or a tag that has attributes or changes how its content is read. */
const HTML_MARKUP = new RegExp(
  String.raw`<(?:a(?: rel="\w+")? href="([^"&]*)">|!--[^]*?(?:-->|$)|(?!${WITHOUT_URL})` +
    String.raw`(script|style|textarea|title|xmp|svg|math|[a-z][^\s/>]*(?=\s))(\s${ATTRIBUTES})?>)`,
  "gi",
);
/** Inside SVG and MathML every tag counts. The groups are as above, except that the first is a CDATA section. */
const FOREIGN_MARKUP = new RegExp(
  String.raw`<(?:(!\[CDATA\[[^]*?(?:\]\]>|$))|!--[^]*?(?:-->|$)|(/?[a-z][^\s/>]*)([\s/]${ATTRIBUTES})?>)`,
  "gi",
);
const XML_MARKUP = new RegExp(
  String.raw`<(?:!--[^]*?-->|!\[CDATA\[[^]*?\]\]>|(loc|link|icon|logo)>([^<]+)|((?:content|summary) type="html">)([^<]*)|(\??[a-z][^\s/>]*)(\s${ATTRIBUTES})>)`,
  "gi",
);
const ATTRIBUTE = /([^\s/=]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*))/g;
const MAY_HOLD_URL = new RegExp(String.raw`${LINK_ATTRIBUTE_PATTERN}\s*=|refresh`, "i");
const TEXT_ONLY = /^(?:script|style|textarea|title|xmp)$/;

/** Is given the `href` of a `<base>`, and returns true to remove that attribute. */
type BaseHandler = (href: string) => boolean;

function rewriteAttributes(attributes: string, map: UrlMapper, encode = escapeHtml): string {
  if (!MAY_HOLD_URL.test(attributes)) return attributes;
  return attributes.replace(ATTRIBUTE, (whole, name: string, double, single, bare) => {
    const value = decodeEntities(double ?? single ?? bare);
    const key = name.toLowerCase();
    const mapped =
      key === "content" && /http-equiv\s*=\s*["']?refresh/i.test(attributes)
        ? value.replace(/(?<=[;,]\s*url\s*=\s*["']?)[^"'\s]+/i, (url) => map(url))
        : rewriteAttributeValue(key, value, map);
    return mapped === value ? whole : `${name}="${encode(mapped)}"`;
  });
}

/** In a whole page, Open Graph's addresses are links too. */
function rewriteOpenGraph(attributes: string, map: UrlMapper): string {
  return attributes.replace(/(?<=^ property="og:(?:url|image)" content=")[^"]*/, (written) => {
    const url = decodeEntities(written);
    const mapped = map(url);
    return mapped === url ? written : escapeHtml(mapped);
  });
}

function rewriteBase(attributes: string, onBase: BaseHandler): string {
  return attributes.replace(ATTRIBUTE, (whole, name: string, double, single, bare) =>
    name.toLowerCase() === "href" && onBase(decodeEntities(double ?? single ?? bare)) ? "" : whole,
  );
}

/** Unlike HTML's `style`, the one in SVG has entities in its text. */
function rewriteEscapedCss(css: string, map: UrlMapper): string {
  return rewriteCssLinks(css, (written) => {
    const url = decodeEntities(written);
    const mapped = map(url);
    return mapped === url ? written : escapeText(mapped);
  });
}

function rewriteHtml(html: string, map: UrlMapper, encode: typeof escapeHtml, onBase?: BaseHandler): string {
  let [result, copied] = ["", 0];
  /** The open elements, from the outermost `svg` or `math` inwards. */
  const open: OpenElement[] = [];
  const replace = (start: number, before: string, after: string): void => {
    if (after === before) return;
    result += html.slice(copied, start) + after;
    copied = start + before.length;
  };
  // `map` may call this function again, so the position is kept here and not in the shared pattern.
  for (let at = 0; ; ) {
    const parent = open.at(-1);
    const pattern = parent ? FOREIGN_MARKUP : HTML_MARKUP;
    pattern.lastIndex = at;
    const match = pattern.exec(html);
    if (!match) return result + html.slice(copied);
    if (parent?.name === "style") {
      const css = html.slice(at, match.index);
      replace(at, css, rewriteEscapedCss(css, map));
      if (match[1]) replace(match.index, match[0], rewriteCssLinks(match[0], map));
    }
    at = match.index + match[0].length;
    const href = match[1];
    if (!parent && href !== undefined) {
      const mapped = map(href);
      if (mapped !== href) replace(at - 2 - href.length, href, encode(mapped));
      continue;
    }
    const name = match[2]?.toLowerCase();
    if (!name) continue;
    if (name[0] === "/") {
      // An end tag that matches none of them closes an element around them all.
      const start = open.findLastIndex((element) => `/${element.name}` === name);
      open.length = Math.max(start, 0);
      continue;
    }
    const attributes = match[3] ?? "";
    const rewritten =
      name === "base" && onBase
        ? rewriteBase(attributes, onBase)
        : name === "meta" && onBase && attributes.startsWith(' property="og:')
          ? rewriteOpenGraph(attributes, map)
          : rewriteAttributes(attributes, map, encode);
    replace(at - 1 - attributes.length, attributes, rewritten);
    const namespace = namespaceInside(parent, name);
    const isHtml = namespace === NS.HTML;
    if (attributes.endsWith("/") || (isHtml && VOID_TAGS.has(name))) continue;
    if (parent || !isHtml) open.push({ name, attributes, namespace });
    if (isHtml && TEXT_ONLY.test(name)) {
      const text = html.slice(at, endOfRawText(name, html, at));
      if (name === "style") replace(at, text, rewriteCssLinks(text, map));
      at += text.length;
    }
  }
}

/** Maps each URL in a body. Text, scripts and comments are never touched, and canonical HTML stays canonical. */
export function rewriteLinks(html: string, map: UrlMapper): string {
  return rewriteHtml(html, map, escapeAttribute);
}

/** `rewriteLinks` for a whole document, which may have a `<base>`, and may be XHTML and so lack `&nbsp;`. */
export function rewriteDocumentLinks(html: string, map: UrlMapper, onBase?: BaseHandler): string {
  return rewriteHtml(html, map, escapeHtml, onBase ?? (() => false));
}

/** Every URL in a body, in order. */
export function linksIn(html: string): string[] {
  const urls: string[] = [];
  rewriteLinks(html, (url) => {
    urls.push(url);
    return url;
  });
  return urls;
}

/** Maps each URL in a feed, a sitemap or other XML, and in the escaped HTML that Atom entries hold. */
export function rewriteXmlLinks(xml: string, map: UrlMapper): string {
  return xml.replace(XML_MARKUP, (whole, urlTag, url, htmlTag, html, name, attributes) => {
    if (urlTag) return `<${urlTag}>${escapeHtml(map(decodeEntities(url)))}`;
    if (htmlTag) return `<${htmlTag}${escapeHtml(rewriteDocumentLinks(decodeEntities(html), map))}`;
    return name ? `<${name}${rewriteAttributes(attributes, map)}>` : whole;
  });
}

/** Maps each `"url"` in JSON that starts with a slash, keeping the layout. */
export function rewriteJsonLinks(json: string, map: UrlMapper): string {
  return json.replace(/(?<=[{,]\s*"url"\s*:\s*)"\/(?:[^"\\]|\\.)*"/g, (text) =>
    JSON.stringify(map(JSON.parse(text))),
  );
}
