import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** The WHATWG decoders. Loaded when first needed, since nearly all files are UTF-8. */
function encodings(): typeof import("@exodus/bytes/encoding.js") {
  return require("@exodus/bytes/encoding.js");
}

/** The WHATWG name for a label, if browsers can decode it. */
export function encodingNamed(label: string): string | undefined {
  const name = encodings().labelToName(label);
  return name && name !== "replacement" ? name : undefined;
}

export function decodeWithEncoding(bytes: Uint8Array, encoding: string): string {
  return new (encodings().TextDecoder)(encoding).decode(bytes);
}

const SAMPLE_BYTES = 32 * 1024;
const LATIN = new Set(["windows-1252", "windows-1250", "ISO-8859-2", "windows-1254"]);
/** How much more confident, out of 100, a guess at another Latin code page must be than one at windows-1252. */
const MIN_CONFIDENCE_LEAD = 10;

/** A guess at the legacy encoding of bytes that are not UTF-8, given as a Latin-1 string. */
export function detectEncoding(binary: string): string {
  const from = Math.max(0, binary.search(/[\x80-\xff]/) - 2000);
  // Markup is ASCII in any encoding, and would make every page look English.
  const window = binary.slice(from, from + 8 * SAMPLE_BYTES);
  const prose = window.replace(/<[^<>\x80-\xff]*>/g, " ").replace(/[ \t\r\n]+/g, " ");
  const count = (pattern: RegExp) => (prose.match(pattern) ?? []).join("").length;
  // Latin scripts scatter accents among ASCII letters. Other scripts fill whole words with high bytes.
  const isLatin = count(/[\x80-\xff]{3,}|(?:[\x81-\x9f][@-\xfc]){3,}/g) < count(/[\x80-\xff]/g) * 0.4;
  const words = prose.split(" ");
  const sample = (isLatin ? words : words.filter((word) => /[\x80-\xff]/.test(word))).join(" ");

  const { analyse }: typeof import("chardet") = require("chardet");
  const guesses = analyse(Buffer.from(sample.slice(0, SAMPLE_BYTES), "latin1"))
    .map(({ name, confidence }) => ({ encoding: encodingNamed(name) ?? "", confidence }))
    .filter(({ encoding, confidence }) => encoding && !encoding.startsWith("UTF") && confidence > 0);
  const western = guesses.find(({ encoding }) => encoding === "windows-1252")?.confidence ?? 0;
  const best = guesses.find(({ encoding }) => LATIN.has(encoding) === isLatin);
  if (!best || (isLatin && best.confidence < western + MIN_CONFIDENCE_LEAD)) return "windows-1252";
  return best.encoding;
}
