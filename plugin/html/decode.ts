import { isAscii, isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import { decodeWithEncoding, detectEncoding, encodingNamed } from "./encodings.ts";
import { scanMarkup } from "./scan-markup.ts";

export interface DecodedText {
  text: string;
  /** The WHATWG name, such as `UTF-8` or `EUC-KR`. */
  encoding: string;
  /** Set when the encoding was guessed, or the file declares the wrong one. */
  note?: string;
}

const require = createRequire(import.meta.url);

/** How far into a page a `<meta charset>` still counts. */
const LABEL_BYTES = 64 * 1024;
/** How each file that Offprint writes begins. */
const OFFPRINT_FILE_START = /^<!DOCTYPE html>\s*<html [^<>]*>\s*<head>\s*<meta charset="UTF-8"/;
const UTF8_SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]/g;

/** Recognises UTF-16 by its byte-order mark, or by the zero bytes of its ASCII characters. */
function detectUtf16(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "UTF-16LE";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "UTF-16BE";
  const start = bytes.subarray(0, 512);
  if (!start.includes(0)) return undefined;
  const zeros = (parity: number) => start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < start.length / 8 || Math.min(even, odd) * 4 > Math.max(even, odd))
    return undefined;
  return odd > even ? "UTF-16LE" : "UTF-16BE";
}

/** A label, as the WHATWG calls it, is the name of the encoding that a file declares. */
function xmlLabel(bytes: Buffer): string | undefined {
  const label = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  const encoding = label && encodingNamed(label);
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  return encoding?.startsWith("UTF-16") ? "UTF-8" : encoding;
}

function htmlLabel(bytes: Buffer): string | undefined {
  if (OFFPRINT_FILE_START.test(bytes.toString("latin1", 0, 200))) return "UTF-8";
  const sniff: (bytes: Uint8Array, options: object) => string = require("html-encoding-sniffer");
  const prescan = (part: Uint8Array) => encodingNamed(sniff(part, { defaultEncoding: "" }));
  let label = prescan(bytes);
  if (label) return label;
  // Browsers also obey a label that comes after the first 1,024 bytes, by starting again.
  scanMarkup(bytes.toString("latin1", 0, LABEL_BYTES), ({ kind, name, start, end }) => {
    if (kind === "start" && name === "meta") label ??= prescan(bytes.subarray(start, end));
  });
  return label ?? xmlLabel(bytes);
}

/** Decodes UTF-8 into which windows-1252 was pasted. Undefined if the bytes are not mostly UTF-8. */
function decodeMixed(binary: string): string | undefined {
  const rest = binary.replace(UTF8_SEQUENCE, "");
  const stray = rest.replace(/[^\x80-\xff]+/g, "").length;
  if (binary.length - rest.length < stray * 2) return undefined;
  const highBytes = Uint8Array.from({ length: 128 }, (_, index) => index + 128);
  const upperHalf = decodeWithEncoding(highBytes, "windows-1252");
  return binary.replace(new RegExp(`${UTF8_SEQUENCE.source}|[\\x80-\\xff]`, "g"), (part) =>
    part.length > 1 ? Buffer.from(part, "latin1").toString() : upperHalf.charAt(part.charCodeAt(0) - 128),
  );
}

function decodeLegacy(bytes: Buffer, label: string | undefined): DecodedText {
  if (label && label !== "UTF-8") {
    const text = decodeWithEncoding(bytes, label);
    if (!text.includes("\ufffd")) return { text, encoding: label };
    return { text, encoding: label, note: `Some bytes are not valid ${label}, and were read as U+FFFD.` };
  }
  const binary = bytes.toString("latin1");
  const mixed = decodeMixed(binary);
  const mixedNote = "Some bytes are not valid UTF-8, and were read as windows-1252.";
  if (mixed !== undefined) return { text: mixed, encoding: "UTF-8", note: mixedNote };
  const encoding = detectEncoding(binary);
  const cause = label ? "It says UTF-8 but is not" : "It names no encoding";
  const note = `${cause}; it was read as ${encoding}, which is a guess. If the text looks wrong, save the file as UTF-8.`;
  return { text: decodeWithEncoding(bytes, encoding), encoding, note };
}

function decode(input: Uint8Array, findLabel: typeof htmlLabel, fallback: string): DecodedText {
  const whole = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  const utf16 = detectUtf16(whole);
  if (utf16) return { text: decodeWithEncoding(whole, utf16), encoding: utf16 };
  const hasBom = whole[0] === 0xef && whole[1] === 0xbb && whole[2] === 0xbf;
  const bytes = hasBom ? whole.subarray(3) : whole;
  const label = hasBom ? "UTF-8" : findLabel(bytes);
  if (!isUtf8(bytes)) return decodeLegacy(bytes, label);
  if (label === "ISO-2022-JP" && isAscii(bytes))
    return { text: decodeWithEncoding(bytes, label), encoding: label };

  const text = bytes.toString();
  if (isAscii(bytes)) return { text, encoding: label ?? fallback };
  // Text in a legacy encoding is almost never valid UTF-8 by chance, so the label is ignored.
  if ((label ?? fallback) === "UTF-8") return { text, encoding: "UTF-8" };
  const cause = label ? `It says ${label}` : "It names no encoding";
  return { text, encoding: "UTF-8", note: `${cause}; it was read as UTF-8, which its bytes are.` };
}

/** Decodes a page by the WHATWG rules, with detection where it has no label or its bytes contradict the label. */
export function decodeHtml(bytes: Uint8Array): DecodedText {
  return decode(bytes, htmlLabel, "windows-1252");
}

/** Decodes Markdown, JSON or XML. */
export function decodeNonHtmlText(bytes: Uint8Array): DecodedText {
  return decode(bytes, xmlLabel, "UTF-8");
}
