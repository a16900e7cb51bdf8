// Where URLs stand inside an attribute's value or a stylesheet. This is the only list of URL attributes.
import { wordSet } from "./tree.ts";

/** Gives the URL to write in place of `url`, or `url` itself to leave it as written. Both are unescaped. */
export type UrlMapper = (url: string) => string;

/** The attributes whose whole value is one URL. */
export const URL_ATTRIBUTES = wordSet(
  "href src poster action formaction cite data background longdesc xlink:href",
);

/** A regular expression's source for the name of each attribute that `rewriteAttributeValue` finds URLs in. */
export const LINK_ATTRIBUTE_PATTERN = `(?:${[...URL_ATTRIBUTES].join("|")}|srcset|imagesrcset|style)`;

/** A comment, an unquoted `url(…)`, or a string. A string is a URL after `@import`, `url(` or `image-set(`. */
const CSS_TOKEN = new RegExp(
  String.raw`/\*[^]*?(?:\*/|$)|(?<![\w-])(url\(\s*)(?![\s"'])([^)]*)|` +
    String.raw`(@import\s*|(?<![\w-])url\(\s*|image-set\(\s*)?` +
    String.raw`(?:"([^"\\\n]*(?:\\[^][^"\\\n]*){0,9999})("?)|'([^'\\\n]*(?:\\[^][^'\\\n]*){0,9999})('?))`,
  "gi",
);

function rewriteCssUrl(written: string, unsafe: RegExp, map: UrlMapper): string {
  const url = written.replace(/\\(?:([\da-f]{1,6})\s?|([\s\S]))/gi, (_, hex?: string, character = "") =>
    hex ? String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff)) : character,
  );
  const mapped = url === "" ? url : map(url);
  if (mapped === url) return written;
  return mapped.replace(unsafe, (character) => `\\${character.charCodeAt(0).toString(16).padStart(6, "0")}`);
}

/** Maps each URL in `url()` and `@import`, leaving comments and other strings alone. */
export function rewriteCssLinks(css: string, map: UrlMapper): string {
  if (!/url\(|@import|image-set\(/i.test(css)) return css;
  return css.replace(CSS_TOKEN, (token, open, bare, lead, double, doubleEnd, single, singleEnd) => {
    if (open) {
      const url = bare.trimEnd();
      return open + rewriteCssUrl(url, /[\\"'()<\t\n ]/g, map) + bare.slice(url.length);
    }
    if (!lead) return token;
    if (double !== undefined) return `${lead}"${rewriteCssUrl(double, /[\\"<\n]/g, map)}${doubleEnd}`;
    return `${lead}'${rewriteCssUrl(single, /[\\'<\n]/g, map)}${singleEnd}`;
  });
}

/** Maps each URL in an attribute's value. `name` is in lower case. */
export function rewriteAttributeValue(name: string, value: string, map: UrlMapper): string {
  if (URL_ATTRIBUTES.has(name)) return map(value);
  if (name === "style") return rewriteCssLinks(value, map);
  if (name !== "srcset" && name !== "imagesrcset") return value;
  // By HTML's rules a URL in a `srcset` may hold commas, except at its end.
  return value.replace(
    /([^\s,](?:\S*[^\s,])?)([^,]*)/g,
    (_, url: string, descriptor: string) => map(url).replaceAll(" ", "%20") + descriptor,
  );
}
