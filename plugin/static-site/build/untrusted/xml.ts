import { isUtf8 } from "node:buffer";
import { gunzipSync, gzipSync } from "node:zlib";
import { SaxesParser } from "saxes";
import { errorMessage, LIMITS, OffprintError } from "../../../core/index.ts";
import { decodeNonHtmlText, escapeHtml, escapeXmlAttribute, NS } from "../../../html/index.ts";
import { isActiveContentAttribute, isActiveContentElement } from "./active-markup.ts";
import type { ScriptFreeFile } from "./remove-scripts.ts";

/** XML can run script only if it has one of these namespaces, a stylesheet, or an escape that could hide them. */
const MAY_BE_ACTIVE =
  /w3\.org\/(?:1999\/x[hl]|2000\/svg|1998\/Math)|&#|<!DOCTYPE|<\?xml-stylesheet|\p{Cc}(?<!\s)/iu;
/** Adobe Illustrator's SVG declares namespaces and styles as entities. Only short, plain ones are expanded. */
const ENTITY = /<!ENTITY\s+([\w.:-]+)\s+(?:"([^"<&%]{0,1000})"|'([^'<&%]{0,1000})')\s*>/g;

/** `isExact` is false if a browser might find more in the source than this parser did. */
function clean(source: string): { text: string; wasActive: boolean; isExact: boolean } {
  const parser = new SaxesParser({ xmlns: true });
  let [text, wasActive, isExact] = ["", false, true];
  /** How deep the parser is inside an element that is left out. */
  let skipped = 0;
  const addText = (characters: string): void => {
    if (skipped === 0) text += escapeHtml(characters);
  };
  parser.on("doctype", (doctype) => {
    // Its declarations can add attributes and markup that this parser never sees.
    isExact &&= !doctype.includes("[");
    for (const [, name = "", double, single = ""] of doctype.matchAll(ENTITY))
      parser.ENTITIES[name] = double ?? single;
  });
  parser.on("processinginstruction", ({ target, body }) => {
    if (target !== "xml-stylesheet") return;
    // Only a CSS stylesheet may stay, since XSLT can generate scripts.
    if (/^(?!.*xsl)(?=.*\btype\s*=\s*["']text\/css["'])[^&]*$/is.test(body)) text += `<?${target} ${body}?>`;
    else wasActive = true;
  });
  parser.on("opentag", ({ name, local, uri, attributes }) => {
    const all = Object.values(attributes).map((one) => ({ ...one, name: one.local, written: one.name }));
    // XML cannot carry a Content-Security-Policy, so frames are removed too.
    const isFrame = uri === NS.HTML && /^i?frame$/i.test(local);
    if (skipped > 0 || isFrame || isActiveContentElement(uri, local, all)) {
      wasActive = true;
      skipped++;
      return;
    }
    const kept = all.filter(
      (one) => one.written.startsWith("xmlns") || !isActiveContentAttribute(uri, local, one),
    );
    wasActive ||= kept.length < all.length;
    text += `<${name}${kept.map(({ written, value }) => ` ${written}="${escapeXmlAttribute(value)}"`).join("")}>`;
  });
  parser.on("closetag", ({ name }) => {
    if (skipped > 0) skipped--;
    else text += `</${name}>`;
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.write(source).close();
  return { text, wasActive, isExact };
}

/** For SVG, XHTML and other XML, gzipped or not. A file without script is returned unchanged. */
export function removeXmlScripts(bytes: Buffer): ScriptFreeFile {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    const unpacked = gunzipSync(bytes, { maxOutputLength: LIMITS.uploadBytes });
    const { content, wasActive } = removeXmlScripts(unpacked);
    return { content: content === unpacked ? bytes : gzipSync(content), wasActive };
  }
  if (!MAY_BE_ACTIVE.test(bytes.toString())) return { content: bytes, wasActive: false };
  try {
    const { text, wasActive, isExact } = clean(decodeNonHtmlText(bytes).text);
    return { content: isExact && !wasActive && isUtf8(bytes) ? bytes : text, wasActive };
  } catch (cause) {
    throw new OffprintError(
      "bad-markup",
      `it is not well-formed XML (${errorMessage(cause).replace(/\.$/, "")}), so it cannot be checked for script. Correct it, or put it in a ZIP file.`,
    );
  }
}
