import type { Terms } from "../core/index.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that XML 1.0 forbids
const MAY_NEED_CLEANING = /[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: as above; with `u`, a surrogate matches only alone
const FORBIDDEN = /[\0-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]/gu;
const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\u00a0": "&nbsp;",
};

/** Text that XML can hold: line ends are LF, form feeds are spaces, other control characters are U+FFFD. */
export function toXmlSafeText(text: string): string {
  if (!MAY_NEED_CLEANING.test(text)) return text;
  return text
    .replace(/\r\n?/g, "\n")
    .replace(/[\v\f]/g, " ")
    .replace(FORBIDDEN, "\ufffd");
}

const isSpace = (code: number) => code === 32 || code === 10 || code === 9 || code === 13 || code === 12;

/** Like `trim`, but a no-break space is content. */
export function trimSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

export function isBlank(text: string): boolean {
  return !/[^ \t\n\r\f]/.test(text);
}

/** `toXmlSafeText` as one trimmed line, with each run of white space made a single space. */
export function toXmlSafeLine(text: string): string {
  return trimSpace(toXmlSafeText(text).replace(/[ \t\n]{2,}|[\t\n]/g, " "));
}

/** Normalises terms: each a `toXmlSafeLine`, no duplicates, nothing empty, vocabularies sorted. */
export function cleanTerms(terms: Terms): Terms {
  const vocabularies = new Map<string, Set<string>>();
  for (const [key, names] of Object.entries(terms)) {
    const vocabulary = toXmlSafeLine(key);
    for (const name of names.map(toXmlSafeLine)) {
      if (vocabulary && name)
        vocabularies.set(vocabulary, (vocabularies.get(vocabulary) ?? new Set()).add(name));
    }
  }
  return Object.fromEntries(
    [...vocabularies].sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, names]) => [key, [...names]]),
  );
}

function escapeCharacters(text: string, characters: RegExp): string {
  return text.search(characters) < 0 ? text : text.replace(characters, (mark) => ENTITIES[mark] ?? mark);
}

/** For text and double-quoted attributes, in HTML or XML. */
export const escapeHtml = (text: string): string => escapeCharacters(text, /[&<>"]/g);
/** Escapes text as canonical HTML has it. */
export const escapeText = (text: string): string => escapeCharacters(text, /[&<>\u00a0]/g);
/** Escapes an attribute as canonical HTML has it. Code that scans canonical HTML relies on `<` and `>` being escaped. */
export const escapeAttribute = (value: string): string => escapeCharacters(value, /[&<>"\u00a0]/g);

/** Copies JSON data that is kept for long. In V8 a substring keeps its whole source, such as a file, in memory. */
export function deepCopy<Value>(value: Value): Value {
  return value === undefined ? value : JSON.parse(JSON.stringify(value));
}
