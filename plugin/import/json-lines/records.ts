import { LIMITS } from "../../core/index.ts";

/** The text of one JSON value, and the line on which it starts. No text means that it was too long to hold. */
export interface JsonRecord {
  text: string | undefined;
  line: number;
}

/** A dumped node holds its body twice, and escapes add to that. */
export const MAX_RECORD_LENGTH = LIMITS.bodyBytes * 6;

function appendWithinLimit(text: string | undefined, more: string): string | undefined {
  return text === undefined || text.length + more.length > MAX_RECORD_LENGTH ? undefined : text + more;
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
 * The members of an array, or a run of indented objects as jq prints them. Only their ends are found here,
 * so the whole file is never in memory. An array that is never closed ends with a record of `[`.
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
        // No string spans lines, so a lost quote spoils one record only.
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
