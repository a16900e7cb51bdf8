/** Writes XML with xmlbuilder2, from its object notation: `{ link: { "@href": "/" } }`. */
import { escapeHtml, toXmlSafeText } from "./text.ts";

export type XmlValue = string | XmlValue[] | { [name: string]: XmlValue };

/**
 * xmlbuilder2 decodes `&amp;` when it reads an object, and leaves `&name;` unescaped when it writes, so `&` is
 * escaped twice here. Control characters are replaced, since no escaping makes them legal.
 */
function escapeTexts(value: XmlValue): XmlValue {
  if (typeof value === "string") return toXmlSafeText(value).replaceAll("&", "&amp;amp;");
  if (Array.isArray(value)) return value.map(escapeTexts);
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, escapeTexts(inner)]));
}

export async function xmlDocument(root: Record<string, XmlValue>): Promise<string> {
  const { create } = await import("xmlbuilder2");
  const document = create({ version: "1.0", encoding: "utf-8" }).ele(escapeTexts(root) as typeof root);
  return `${document.end({ prettyPrint: true })}\n`;
}

/** One element, with no declaration and no layout. */
export async function xmlElement(root: Record<string, XmlValue>): Promise<string> {
  const { create } = await import("xmlbuilder2");
  return create()
    .ele(escapeTexts(root) as typeof root)
    .end({ headless: true });
}

/**
 * Makes a function that gives `template` with `{0}`, `{1}`... replaced by its texts. xmlbuilder2 makes a DOM node
 * for each element, which for thousands of rows would slow a build by a quarter.
 */
export function xmlTemplate(template: string): (texts: string[]) => string {
  const pieces = template.split(/\{(\d)\}/);
  return (texts) =>
    pieces
      .map((piece, at) => (at % 2 === 0 ? piece : escapeHtml(toXmlSafeText(texts[Number(piece)] ?? ""))))
      .join("");
}
