import { LIMITS } from "../../core/index.ts";

/** One JSON value as text, with the line on which it starts. `text` is undefined if it is too long. */
interface JsonRecord {
  text: string | undefined;
  line: number;
}

/** A dumped node holds its body twice (`body` and `html`), and JSON escapes add to that. */
export const MAX_JSON_LENGTH = LIMITS.bodyBytes * 6;

function appendWithinLimit(text: string | undefined, more: string): string | undefined {
  return text === undefined || text.length + more.length > MAX_JSON_LENGTH ? undefined : text + more;
}

/** One record a line, so that a bad line cannot affect the next. */
export async function* splitJsonByLine(chunks: AsyncIterable<string>): AsyncGenerator<JsonRecord> {
  let text: string | undefined = "";
  let line = 1;
  for await (const chunk of chunks) {
    let start = 0;
    for (let end = chunk.indexOf("\n"); end >= 0; end = chunk.indexOf("\n", start)) {
      yield { text: appendWithinLimit(text, chunk.slice(start, end)), line: line++ };
      text = "";
      start = end + 1;
    }
    text = appendWithinLimit(text, chunk.slice(start));
  }
  yield { text, line };
}

/**
 * Splits an array, or a series of indented objects as jq prints them, without holding the whole file in memory. If
 * the array is never closed, the last record is `[`, which fails to parse.
 */
export async function* splitJsonByBrackets(chunks: AsyncIterable<string>): AsyncGenerator<JsonRecord> {
  let record: JsonRecord | undefined;
  let line = 1;
  let depth = 0;
  let inArray = false;
  let inString = false;
  let escaped = false;
  for await (const chunk of chunks) {
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const character = chunk.charAt(at);
      if (character === "\n") {
        line++;
        // JSON strings cannot span lines, so a missing quote spoils only one record.
        inString = escaped = false;
      }
      if (inString) {
        inString = escaped || character !== '"';
        escaped = !escaped && character === "\\";
        continue;
      }
      if (!record) {
        if (/[\s,]/.test(character)) continue;
        if (character === (inArray ? "]" : "[")) {
          inArray = !inArray;
          continue;
        }
        record = { text: "", line };
        start = at;
      }
      let end = -1;
      if (character === '"') inString = true;
      else if (character === "{" || character === "[") depth++;
      else if (depth > 0 && (character === "}" || character === "]")) end = --depth === 0 ? at + 1 : -1;
      else if (depth === 0 && (character === "," || character === "\n" || character === "]")) {
        end = at;
        if (character === "]") inArray = false;
      }
      if (end < 0) continue;
      yield { text: appendWithinLimit(record.text, chunk.slice(start, end)), line: record.line };
      record = undefined;
    }
    if (record) record.text = appendWithinLimit(record.text, chunk.slice(start));
  }
  if (record) yield record;
  else if (inArray) yield { text: "[", line };
}
