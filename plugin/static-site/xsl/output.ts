import { createRequire } from "node:module";
import { OffprintError } from "../../core/index.ts";

type Encoding = "UTF-8" | "UTF-16" | "ISO-8859-1" | "US-ASCII";

/** What a stylesheet's `xsl:output` says of its result. */
export interface XslOutputFormat {
  method: string;
  /** Without parameters: `text/html`. */
  mediaType: string;
  /** With its dot: `.html`. */
  suffix: string;
  encoding: Encoding;
}

/** A node of a compiled stylesheet: its kind, its children and some of its attributes. */
interface SefNode {
  N: string;
  C?: SefNode[];
  name?: string;
  value?: string;
  nsuri?: string;
}

const METHODS: Record<string, [mediaType: string, suffix: string]> = {
  html: ["text/html", ".html"],
  xhtml: ["application/xhtml+xml", ".xhtml"],
  xml: ["application/xml", ".xml"],
  json: ["application/json", ".json"],
};

export function outputFormatOf(sef: string): XslOutputFormat {
  const root: SefNode = JSON.parse(sef);
  const properties = root.C?.find((node) => node.N === "output" && !node.name)?.C ?? [];
  const declared = (name: string) => properties.find((property) => property.name === name)?.value?.trim();
  // XSLT lets the result's root choose the method, but a link to a rendering needs its suffix beforehand.
  const method = declared("method") ?? (writesHtml(root) ? "html" : "xml");
  const [usualType, usualSuffix] = METHODS[method] ?? ["text/plain", ".txt"];
  const mediaType = declared("media-type")?.split(";")[0]?.trim().toLowerCase() ?? "";
  const encoding = encodingFor(declared("encoding") ?? "");
  if (!/^[\w.+-]+\/[\w.+-]+$/.test(mediaType))
    return { method, mediaType: usualType, suffix: usualSuffix, encoding };
  const mime: typeof import("mime-types") = createRequire(import.meta.url)("mime-types");
  const extension = mime.extension(mediaType);
  return { method, mediaType, suffix: extension ? `.${extension}` : usualSuffix, encoding };
}

function writesHtml(node: SefNode): boolean {
  if (node.N === "elem" && node.name?.toLowerCase() === "html" && !node.nsuri) return true;
  return node.C?.some(writesHtml) ?? false;
}

/** SaxonJS writes only these. For another, XSLT 1.0 (section 16.1) allows UTF-8 in its place. */
function encodingFor(label: string): Encoding {
  if (/^utf-?16/i.test(label)) return "UTF-16";
  if (/^(iso[-_]?8859-1|latin-?1)$/i.test(label)) return "ISO-8859-1";
  return /^(us-)?ascii$/i.test(label) ? "US-ASCII" : "UTF-8";
}

export function encodeXslOutput(text: string, encoding: Encoding, file: string): Uint8Array {
  if (encoding === "UTF-8") return Buffer.from(text);
  if (encoding === "UTF-16") return Buffer.from(text.replace(/^\ufeff?/, "\ufeff"), "utf16le");
  // SaxonJS escapes such characters in markup, so they are left only in plain text.
  const beyond = (encoding === "US-ASCII" ? /[\u0080-\u{10ffff}]/u : /[\u0100-\u{10ffff}]/u).exec(text);
  if (!beyond) return Buffer.from(text, "latin1");
  throw new OffprintError(
    "xsl-encoding",
    `${file}: the result holds "${beyond[0]}", which ${encoding} lacks. Set encoding="UTF-8" in xsl:output.`,
  );
}
