import { LIMITS } from "../../core/index.ts";

const SUBSET = /<!DOCTYPE[^[>]*\[(.*?)\]\s*>/s;
const DECLARATION = /<!--.*?-->|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')/gs;
const REFERENCE = /<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|&([^\s#&;<]+);/gs;
const PREDEFINED = ["amp", "lt", "gt", "quot", "apos"];

/**
 * Expands the entities that a document declares for itself, such as the `&nbsp;` of many XSLT 1.0
 * stylesheets. SaxonJS's parser knows none. External entities stay undefined, and lines keep their numbers.
 */
export function expandEntities(xml: string): string {
  const doctype = SUBSET.exec(xml);
  // After the first element, a match is only text that looks like a doctype.
  if (!doctype || /<[^?!]/.test(xml.slice(0, doctype.index).replace(/<!--.*?-->/gs, ""))) return xml;
  const entities = new Map<string, string>();
  let room: number = LIMITS.fileBytes;
  const expand = (text: string) =>
    text.replace(REFERENCE, (whole, name) => {
      const value = entities.get(name);
      room -= value?.length ?? 0;
      if (room < 0) throw new Error("its entities expand to too much text");
      return value ?? whole;
    });

  for (const [, name, double, single = ""] of (doctype[1] ?? "").matchAll(DECLARATION)) {
    if (!name || entities.has(name) || PREDEFINED.includes(name)) continue;
    const value = expand(double ?? single);
    // Text may land inside an attribute, where a bare quote would end it.
    const text = () => value.replace(/["'\n]/g, (character) => `&#${character.charCodeAt(0)};`);
    entities.set(name, value.includes("<") ? value.replaceAll("\n", " ") : text());
  }
  const newlines = doctype[0].replace(/[^\n]/g, "");
  return xml.slice(0, doctype.index) + newlines + expand(xml.slice(doctype.index + doctype[0].length));
}
