import { NS, wordSet } from "../../../html/index.ts";

const SHOWN_BY_BROWSERS = new Set<string>([NS.HTML, NS.SVG, NS.MATHML]);
/** Elements that run script, or load another document in place of this one or inside it. */
const ACTIVE_ELEMENTS = wordSet("script handler listener object embed applet base");
const PICTURES = wordSet("image feimage img source");
const URL_CARRIERS = wordSet("href src action formaction to from values by");

interface NamedValue {
  /** Without its prefix. */
  name: string;
  value: string;
}

export function isActiveContentElement(namespace: string, name: string, attributes: NamedValue[]): boolean {
  if (!SHOWN_BY_BROWSERS.has(namespace)) return false;
  const has = (wanted: string, pattern: RegExp): boolean =>
    attributes.some(({ name, value }) => name.toLowerCase() === wanted && pattern.test(value));
  // An SVG animation can set an event handler, as in `attributeName="onload"`.
  return (
    ACTIVE_ELEMENTS.has(name.toLowerCase()) ||
    has("http-equiv", /refresh/i) ||
    has("attributename", /^\s*on/i)
  );
}

export function isActiveContentAttribute(namespace: string, element: string, attribute: NamedValue): boolean {
  const name = attribute.name.toLowerCase();
  // Browsers skip white space and control characters in a URL's scheme.
  const value = attribute.value.replace(/[\s\p{Cc}]/gu, "");
  if (/(?:^|;)(?:java|vb)script:/i.test(value) && (URL_CARRIERS.has(name) || name === "base")) return true;
  if (!SHOWN_BY_BROWSERS.has(namespace)) return false;
  const isDocument =
    URL_CARRIERS.has(name) && /(?:^|;)data:/i.test(value) && !PICTURES.has(element.toLowerCase());
  return name.startsWith("on") || name === "srcdoc" || isDocument;
}
