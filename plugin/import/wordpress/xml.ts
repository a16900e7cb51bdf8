import { SaxesParser } from "saxes";
import { escapeHtml } from "../../html/index.ts";

export interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  /** Its content, with any elements in it written as HTML. */
  text: string;
  children: XmlElement[];
}

/** WordPress copies these from its database unescaped, though XML forbids them. */
const FORBIDDEN = /[^\t\n\r -\uFFFD]|&#(?:x0*(?:1?[0-8bcef]|1[9ad])|0*(?:[0-8]|1[124-9]|2\d|3[01]));/gi;
const STRAY_AMPERSAND = /<!\[CDATA\[[\s\S]*?\]\]>|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/g;

/** Entities other than XML's own stay as text: HTML's are decoded later, and a DOCTYPE's are never expanded. */
export function parseWxrSection(xml: string) {
  const root: XmlElement = { name: "", attributes: {}, text: "", children: [] };
  const open = [root];
  const top = () => open.at(-1) ?? root;
  /** The first XML error, with its line within the section. */
  let syntaxError: { line: number; cause: string } | undefined;
  const append = (text: string) => {
    top().text += text;
  };
  const parser = new SaxesParser({ xmlns: false, fragment: true });
  parser.on("error", (error) => {
    syntaxError ??= { line: parser.line, cause: error.message.replace(/^\d+:\d+: |\.$/g, "") };
  });
  parser.on("text", append);
  parser.on("cdata", append);
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name, attributes, text: "", children: [] };
    top().children.push(element);
    open.push(element);
  });
  parser.on("closetag", ({ isSelfClosing }) => {
    const { name, attributes, text } = top();
    if (open.length > 1) open.pop();
    if (name.includes(":")) return;
    const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeHtml(value)}"`);
    append(`<${name}${pairs.join("")}${isSelfClosing ? "/>" : `>${text}</${name}>`}`);
  });
  const repaired = xml
    .replace(FORBIDDEN, "")
    .replace(STRAY_AMPERSAND, (all) => (all === "&" ? "&amp;" : all));
  parser.write(repaired).close();
  return { element: root.children[0], syntaxError };
}

export function childrenNamed(parent: XmlElement, name: string): XmlElement[] {
  return parent.children.filter((child) => child.name === name);
}

export function childText(parent: XmlElement, name: string): string {
  return parent.children.find((child) => child.name === name)?.text.trim() ?? "";
}
