import { decodeHTML } from "entities/decode";
import { BLOCK_TAGS, scanMarkup, toXmlSafeText, VOID_TAGS, wordSet } from "../../html/index.ts";
import { RENDERED_ATTRIBUTE } from "./conversion.ts";

/** The smallest thing that an edit can change. */
export interface Token {
  /** A `word` may also be one punctuation mark. An `atom` is a picture, a comment or the like. */
  kind: "word" | "space" | "open" | "close" | "atom" | "rendered";
  /** Equal for tokens that differ only in spelling or in attributes. */
  key: string;
  /** A tag's name, in lower case. */
  name: string;
  /** Decoded for a word or a space, otherwise as written. */
  text: string;
  start: number;
  end: number;
  isBlock: boolean;
}

const ENTITY = /&#?\w+;?/g;
const WORD = /([ \t\r\n\f]+)|[\p{L}\p{N}\p{M}]+|./gsu;
const RENDERED_KEY = new RegExp(`\\s${RENDERED_ATTRIBUTE}="([^"]*)"`);
/** Elements that are one token with all that they hold. */
const WHOLE_TAGS = wordSet("script style iframe textarea svg select");

/** Decodes text, and tells for each place in the result where it was before. */
function decodeWithOffsets(written: string): { text: string; offsetOf(at: number): number } {
  const shifts: [from: number, by: number][] = [];
  let shift = 0;
  const text = written.replace(ENTITY, (entity, at: number) => {
    const decoded = decodeHTML(entity);
    shift += entity.length - decoded.length;
    shifts.push([at + entity.length - shift, shift]);
    return decoded;
  });
  let passed = 0;
  const offsetOf = (at: number) => {
    while ((shifts[passed]?.[0] ?? Infinity) <= at) passed++;
    return at + (shifts[passed - 1]?.[1] ?? 0);
  };
  return { text, offsetOf };
}

function addText(tokens: Token[], html: string, from: number, to: number, isPreformatted: boolean): void {
  const { text, offsetOf } = decodeWithOffsets(html.slice(from, to));
  for (const match of text.matchAll(WORD)) {
    const [start, end] = [from + offsetOf(match.index), from + offsetOf(match.index + match[0].length)];
    const safe = toXmlSafeText(match[0]);
    const kind = match[1] && !isPreformatted ? "space" : "word";
    const shown = kind === "space" ? " " : safe;
    tokens.push({ kind, key: shown.normalize(), name: "", text: shown, start, end, isBlock: false });
  }
}

/** Splits any HTML, well nested or not, into tokens. A rendered part is one token, unless `opensRendered` is set. */
export function tokenise(html: string, opensRendered = false): Token[] {
  const tokens: Token[] = [];
  let [at, preDepth] = [0, 0];
  /** The token that is taking in a whole element, and how many elements of its name are open. */
  let whole: { token: Token; depth: number } | undefined;
  scanMarkup(html, ({ kind, name, start, end }) => {
    if (kind === "cut") return;
    if (!whole) addText(tokens, html, at, start, preDepth > 0);
    at = end;
    if (whole) {
      if (name === whole.token.name) whole.depth += kind === "end" ? -1 : 1;
      Object.assign(whole.token, { end, text: html.slice(whole.token.start, end) });
      if (whole.depth === 0) whole = undefined;
      return;
    }
    const text = html.slice(start, end);
    const token: Token = {
      kind: "atom",
      key: `<${name}>`,
      name,
      text,
      start,
      end,
      isBlock: BLOCK_TAGS.has(name),
    };
    const rendered = kind === "start" && !opensRendered ? RENDERED_KEY.exec(text)?.[1] : undefined;
    if (rendered) Object.assign(token, { kind: "rendered", key: `<rendered ${rendered}>` });
    else if (kind === "end") Object.assign(token, { kind: "close", key: `</${name}>` });
    else if (kind !== "start") token.key = text;
    else if (!VOID_TAGS.has(name) && !WHOLE_TAGS.has(name)) token.kind = "open";
    if (rendered || (kind === "start" && WHOLE_TAGS.has(name))) whole = { token, depth: 1 };
    if (name === "pre") preDepth = Math.max(0, preDepth + (kind === "end" ? -1 : 1));
    tokens.push(token);
  });
  if (!whole) addText(tokens, html, at, html.length, preDepth > 0);
  return tokens;
}

export const isLetters = (token: Token): boolean => token.kind === "word" && /^[\p{L}\p{N}]/u.test(token.key);
