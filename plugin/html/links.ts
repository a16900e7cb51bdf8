import { parseBody } from "./parse.ts";
import { escapeAttribute, serialise } from "./serialise.ts";
import { createText, isElement, names, qualifiedName, textOf, walk } from "./tree.ts";

export type LinkMap = (url: string) => string;

export const URL_ATTRIBUTES = names(
  "href src poster action formaction cite data background longdesc xlink:href",
);
/** In canonical HTML, `<` starts a tag everywhere but inside these. */
const HOLDS_RAW_TEXT = /<(?:script|style)[ >]/;
const TAG_WITH_ATTRIBUTES = /<!--[\s\S]*?-->|<[^\s>/]+ [^>]*>/g;
const ATTRIBUTE = / ([^\s=]+)="([^"]*)"/g;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', nbsp: "\u00a0" };

/** A comment, a string, `url(…)`, or the start of a place where a string is a URL. */
const CSS_TOKEN = new RegExp(
  String.raw`/\*[^]*?(?:\*/|$)|(?<![\w-])(url\(\s*)(?![\s"'])([^)]*)|` +
    String.raw`(@import\s*|(?<![\w-])url\(\s*|image-set\(\s*)?` +
    String.raw`(?:"([^"\\\n]*(?:\\[^][^"\\\n]*){0,9999})("?)|'([^'\\\n]*(?:\\[^][^'\\\n]*){0,9999})('?))`,
  "gi",
);

function unescapeCss(text: string): string {
  return text.replace(/\\(?:([\da-f]{1,6})\s?|([\s\S]))/gi, (_, hex?: string, character = "") =>
    hex ? String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff)) : character,
  );
}

function mapCssUrl(written: string, unsafe: RegExp, map: LinkMap): string {
  const url = unescapeCss(written);
  const mapped = url === "" ? url : map(url);
  if (mapped === url) return written;
  return mapped.replace(unsafe, (character) => `\\${character.charCodeAt(0).toString(16).padStart(6, "0")}`);
}

/** Maps each URL in `url()` and `@import`, leaving comments and other strings alone. */
export function rewriteCssLinks(css: string, map: LinkMap): string {
  if (!/url\(|@import|image-set\(/i.test(css)) return css;
  return css.replace(CSS_TOKEN, (token, open, bare, lead, double, doubleEnd, single, singleEnd) => {
    if (open) {
      const url = bare.trimEnd();
      return open + mapCssUrl(url, /[\\"'()<\t\n ]/g, map) + bare.slice(url.length);
    }
    if (!lead) return token;
    if (double !== undefined) return `${lead}"${mapCssUrl(double, /[\\"<\n]/g, map)}${doubleEnd}`;
    return `${lead}'${mapCssUrl(single, /[\\'<\n]/g, map)}${singleEnd}`;
  });
}

/** Maps each URL in a `srcset`. By HTML's rules a URL may hold commas, except at its end. */
export function rewriteSrcset(srcset: string, map: LinkMap): string {
  return srcset.replace(/([^\s,](?:\S*[^\s,])?)([^,]*)/g, (_, url: string, descriptor: string) => {
    return map(url).replaceAll(" ", "%20") + descriptor;
  });
}

/** Maps each URL in the value of the attribute `name`. */
export function rewriteValue(name: string, value: string, map: LinkMap): string {
  if (URL_ATTRIBUTES.has(name)) return map(value);
  if (name === "srcset" || name === "imagesrcset") return rewriteSrcset(value, map);
  return name === "style" ? rewriteCssLinks(value, map) : value;
}

function rewriteByParsing(html: string, map: LinkMap): string {
  const root = parseBody(html);
  walk(root, (node) => {
    if (!isElement(node)) return;
    // The parser shares one list among the copies that it makes of an element.
    node.attrs = node.attrs.map((attribute) => ({
      ...attribute,
      value: rewriteValue(qualifiedName(attribute), attribute.value, map),
    }));
    if (node.tagName === "style" && !node.childNodes.some(isElement)) {
      node.childNodes = [createText(rewriteCssLinks(textOf(node), map))];
    }
  });
  return serialise(root.childNodes);
}

/** Maps each URL in canonical HTML, giving canonical HTML. Text, scripts and comments are never touched. */
export function rewriteLinks(html: string, map: LinkMap): string {
  if (HOLDS_RAW_TEXT.test(html)) return rewriteByParsing(html, map);
  const rewriteAttribute = (attribute: string, name: string, written: string) => {
    const value = written.includes("&")
      ? written.replace(/&(amp|lt|gt|quot|nbsp);/g, (_, entity: string) => ENTITIES[entity] ?? "")
      : written;
    const rewritten = rewriteValue(name, value, map);
    return rewritten === value ? attribute : ` ${name}="${escapeAttribute(rewritten)}"`;
  };
  return html.replace(TAG_WITH_ATTRIBUTES, (tag) =>
    tag[1] === "!" ? tag : tag.replace(ATTRIBUTE, rewriteAttribute),
  );
}
