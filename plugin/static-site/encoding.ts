import { OffprintError } from "../core/index.ts";
import { encodingNamed } from "../html/index.ts";
import { syntaxOfMediaType } from "./media-types.ts";

type Encoder = (text: string) => Uint8Array;

const MULTIBYTE = /^(?:gbk|gb18030|big5|euc-jp|euc-kr|iso-2022-jp|shift_jis)$/;

/** The standard name for an encoding label such as `latin1`. Undefined if browsers cannot read that encoding. */
export function outputEncoding(label: string): string | undefined {
  // Browsers treat these two as windows-1252, but XML parsers do not, so they keep their own names.
  if (/^\s*(?:iso[-_]?8859-1|latin-?1)\s*$/i.test(label)) return "ISO-8859-1";
  return /^\s*(?:us-)?ascii\s*$/i.test(label) ? "US-ASCII" : encodingNamed(label);
}

function limitedTo(beyond: RegExp): Encoder {
  return (text) => {
    if (beyond.test(text)) throw new RangeError("beyond the encoding");
    return Buffer.from(text, "latin1");
  };
}

async function encoderFor(encoding: string): Promise<Encoder> {
  const name = encoding.toLowerCase();
  if (name === "utf-8") return (text) => Buffer.from(text);
  if (name === "utf-16le") return (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  if (name === "utf-16be") return (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16();
  if (name === "us-ascii") return limitedTo(/\P{ASCII}/u);
  if (name === "iso-8859-1") return limitedTo(/[\u0100-\u{10ffff}]/u);
  if (MULTIBYTE.test(name)) return (await import("@exodus/bytes/multi-byte.js")).createMultibyteEncoder(name);
  return (await import("@exodus/bytes/single-byte.js")).createSinglebyteEncoder(name);
}

function declare(text: string, kind: string | undefined, encoding: string): string {
  if (kind === "css") return `@charset "${encoding}";${text.replace(/^@charset "[^"]*";/, "")}`;
  if (kind === "xml" || text.startsWith("<?xml"))
    return `<?xml version="1.0" encoding="${encoding}"?>${text.replace(/^<\?xml\s[^>]*>/, "")}`;
  if (kind !== "html") return text;
  const label = /(<meta\s[^>]*?charset\s*=\s*["']?)[\w:.-]+/i;
  if (label.test(text)) return text.replace(label, `$1${encoding}`);
  const place = /<head(?:\s[^>]*)?>/i.test(text) ? /<head(?:\s[^>]*)?>/i : /^(?:\s*<!doctype[^>]*>)?/i;
  return text.replace(place, `$&<meta charset="${encoding}">`);
}

/** Encodes a document and declares the encoding in it. Characters outside the encoding are escaped if possible. */
export async function encodeDocumentAs(text: string, type: string, encoding: string): Promise<Uint8Array> {
  const encode = await encoderFor(encoding);
  const canEncode = (character: string): boolean => {
    try {
      return encode(character).length > 0;
    } catch {
      return false;
    }
  };
  const escaped = (part: string, kind: string | undefined): string =>
    part.replace(/\P{ASCII}/gu, (character) => {
      if (canEncode(character)) return character;
      const code = character.codePointAt(0) ?? 0;
      if (kind === "html" || kind === "xml") return `&#${code};`;
      if (kind === "css") return `\\${code.toString(16)} `;
      if (kind)
        return character.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
      throw new OffprintError("encoding", `it holds "${character}", which ${encoding} lacks. Use UTF-8.`);
    });

  const kind = syntaxOfMediaType(type);
  const declared = declare(text, kind, encoding.replace(/(?<=^UTF-16)[LB]E$/, ""));
  if (kind !== "html") return encode(escaped(declared, kind));
  // Scripts and styles do not read character references.
  const parts = declared.split(/(<script\b[\s\S]*?<\/script|<style\b[\s\S]*?<\/style)/i);
  const kindAt = (part: string, index: number) => (index % 2 ? (/^<sc/i.test(part) ? "js" : "css") : kind);
  return encode(parts.map((part, index) => escaped(part, kindAt(part, index))).join(""));
}
