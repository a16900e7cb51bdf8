import { type XmlValue, xmlDocument, xmlTemplate } from "../../plugin/html/index.ts";

export { xmlDocument };

/** A document in which the element `name` stands once for each row, with `{0}`, `{1}`... replaced by the row's texts. */
export async function xmlWithRepeatedElement(
  root: Record<string, XmlValue>,
  name: string,
  rows: string[][],
): Promise<string> {
  return (await xmlDocument(root)).replace(new RegExp(` *<${name}>.*</${name}>\n`, "s"), (template) =>
    rows.map(xmlTemplate(template)).join(""),
  );
}
