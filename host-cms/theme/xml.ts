/** Writes XML documents with xmlbuilder2, from its object notation: `{ link: { "@href": "/" } }`. */
import { escapeHtml, toXmlSafeText } from "../../plugin/html/index.ts";

type XmlValue = string | XmlValue[] | { [name: string]: XmlValue };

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

/**
 * A document in which the element `name` stands once for each row, with `{0}`, `{1}`... replaced by the row's texts.
 * xmlbuilder2 makes a DOM node for each element, which for thousands of rows would slow a build by a quarter.
 */
export async function xmlWithRepeatedElement(
  root: Record<string, XmlValue>,
  name: string,
  rows: string[][],
): Promise<string> {
  return (await xmlDocument(root)).replace(new RegExp(` *<${name}>.*</${name}>\n`, "s"), (template) =>
    rows
      .map((row) => template.replace(/\{(\d)\}/g, (_, at) => escapeHtml(toXmlSafeText(row[at] ?? ""))))
      .join(""),
  );
}
