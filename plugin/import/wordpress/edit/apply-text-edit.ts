import { escapeHtml } from "../../../html/index.ts";
import { plainTitle } from "../../plain-text.ts";
import { plainExcerpt } from "../source.ts";
import { tokenise } from "../tokens.ts";
import { applySplices, hunksOf, keysOf, type Splice } from "./diff.ts";

/** WordPress's editors leave a lone `&` or `>` in a title as it is. */
const written = (text: string) => text.replace(/&(?=#?\w+;)|</g, escapeHtml);

/** The raw title or excerpt that reads as the plain text `edited`. Markup and spelling stay around unchanged words. */
export function applyTextEdit(raw: string, edited: string): string {
  const readsAsEdited = (text: string) => plainTitle(text) === edited || plainExcerpt(text) === edited;
  if (readsAsEdited(raw)) return raw;
  const before = tokenise(raw).filter(({ kind }) => kind === "word" || kind === "space");
  const after = tokenise(escapeHtml(edited));
  const splices = hunksOf(keysOf(before), keysOf(after)).flatMap(({ start, end, from, to }): Splice[] => {
    const at = (start < end ? before[start]?.start : before[start - 1]?.end) ?? 0;
    const text = written(
      after
        .slice(from, to)
        .map((token) => token.text)
        .join(""),
    );
    // White space beside a tag reads differently in the two, so a change of white space alone is none.
    if (text.trim() === "" && before.slice(start, end).every(({ kind }) => kind === "space")) return [];
    return [
      { start: at, end: at, text },
      ...before.slice(start, end).map((token) => ({ ...token, text: "" })),
    ];
  });
  const patched = applySplices(raw, splices);
  return readsAsEdited(patched) ? patched : written(edited);
}
