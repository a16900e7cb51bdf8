import { LIMITS } from "../../core/index.ts";

/** The text of one JSON value, and the line on which it starts. No text means that it was too long to hold. */
export interface JsonRecord {
  text: string | undefined;
  line: number;
}

/** A dumped node holds its body twice, and escapes add to that. */
export const RECORD_LENGTH = LIMITS.bodyBytes * 6;

function longer(text: string | undefined, more: string): string | undefined {
  return text === undefined || text.length + more.length > RECORD_LENGTH ? undefined : text + more;
}

/** One record a line, so that a bad line cannot affect the next. */
export async function* recordsByLine(pieces: AsyncIterable<string>): AsyncGenerator<JsonRecord> {
  let text: string | undefined = "";
  let line = 1;
  for await (const piece of pieces) {
    let start = 0;
    for (let end = piece.indexOf("\n"); end >= 0; end = piece.indexOf("\n", start)) {
      yield { text: longer(text, piece.slice(start, end)), line: line++ };
      text = "";
      start = end + 1;
    }
    text = longer(text, piece.slice(start));
  }
  yield { text, line };
}

/**
 * The members of an array, or a run of indented objects as jq prints them. Only their ends are found here,
 * so the whole file is never in memory. An array that is never closed ends with a record of `[`.
 */
export async function* recordsByBracket(pieces: AsyncIterable<string>): AsyncGenerator<JsonRecord> {
  let record: JsonRecord | undefined;
  let line = 1;
  let depth = 0;
  let inArray = false;
  let inString = false;
  let escaped = false;
  for await (const piece of pieces) {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const mark = piece.charAt(at);
      if (mark === "\n") {
        line++;
        // No string spans lines, so a lost quote spoils one record only.
        inString = escaped = false;
      }
      if (inString) {
        inString = escaped || mark !== '"';
        escaped = !escaped && mark === "\\";
        continue;
      }
      if (!record) {
        if (/[\s,]/.test(mark)) continue;
        if (mark === (inArray ? "]" : "[")) {
          inArray = !inArray;
          continue;
        }
        record = { text: "", line };
        start = at;
      }
      let end = -1;
      if (mark === '"') inString = true;
      else if (mark === "{" || mark === "[") depth++;
      else if (depth > 0 && (mark === "}" || mark === "]")) end = --depth === 0 ? at + 1 : -1;
      else if (depth === 0 && (mark === "," || mark === "\n" || mark === "]")) {
        end = at;
        if (mark === "]") inArray = false;
      }
      if (end < 0) continue;
      yield { text: longer(record.text, piece.slice(start, end)), line: record.line };
      record = undefined;
    }
    if (record) record.text = longer(record.text, piece.slice(start));
  }
  if (record) yield record;
  else if (inArray) yield { text: "[", line };
}
