import { decodeEntities } from "../../plain-text.ts";
import type { Token } from "../tokens.ts";
import type { EditContext } from "./context.ts";
import { hunksOf, keysOf, type Splice, unchangedPairs } from "./diff.ts";
import { patchSettings, patchTag } from "./patch-tag.ts";
import { attributesOf, blockJson, writeTokens } from "./write-new.ts";

const textOf = (tokens: Token[]) => tokens.map(({ name, text }) => (name ? "" : text)).join("");

/** HTML Tidy and LibreOffice turn the tabs of preformatted text into spaces. */
function comparableKeys(before: Token[], after: Token[]): [string[], string[]] {
  const hasTab = (tokens: Token[]) => tokens.some(({ key }) => key.includes("\t"));
  if (!hasTab(before) || hasTab(after)) return [keysOf(before), keysOf(after)];
  const loosely = (tokens: Token[]) =>
    tokens.map(({ key }) => key.replace(/^[ \t]+/, " ").replaceAll("\t", " ".repeat(8)));
  return [loosely(before), loosely(after)];
}

/** The names of the tags that are opened again before they are closed, as in `<b>a<b>`. */
function doubledTags(tokens: Token[]): string[] {
  const tags = tokens.filter(({ kind, name }) => (kind === "open" || kind === "close") && name !== "span");
  return tags.flatMap(({ kind, key, name }, at) =>
    kind === "open" && tags[at + 1]?.key === key ? name : [],
  );
}

/** The splices that change a run of text and inline markup word by word. */
export function patchText(oldTokens: Token[], newTokens: Token[], context: EditContext): Splice[] {
  // HTML Tidy takes a doubled tag for a mistyped end tag, and mends it.
  const mended = doubledTags(newTokens).length === 0 ? doubledTags(oldTokens) : [];
  const [before = [], after = []] = [oldTokens, newTokens].map((tokens) =>
    tokens.filter(({ name }) => !mended.includes(name)),
  );
  const { map } = context;
  const hunks = hunksOf(...comparableKeys(before, after));
  // An embedded address is only text to WordPress, so its link follows the text.
  const followsText = (old: Token, now: Token) =>
    old.name === "a" &&
    map.rangeOf(old)?.isImplied &&
    textOf(after).includes(context.addresses.toRemote(decodeEntities(attributesOf(now).get("href") ?? "")));
  const splices = unchangedPairs(before, after, hunks).flatMap(([old, now]) =>
    old.text === now.text || followsText(old, now) ? [] : patchTag(old, now, context),
  );
  for (const { start, end, from, to } of hunks) {
    const removed = before.slice(start, end).flatMap((token) => map.rangeOf(token) ?? []);
    for (const range of removed) splices.push({ ...range, text: map.hiddenIn(range).join("") });
    const [previous, next] = [map.rangeOf(before[start - 1]), map.rangeOf(before[end])];
    const at = removed[0]?.start ?? previous?.end ?? next?.start;
    // A line end is a `<br>` only between two words.
    const isInside = [after[from - 1], after[to]].every((token) => token && token.name !== "br");
    const isBreak = map.isClassic && isInside && to - from === 1 && after[from]?.text === "<br>";
    const text = isBreak ? map.newline : writeTokens(after.slice(from, to), context);
    if (at !== undefined && text !== "") splices.push({ start: at, end: at, text });
  }
  const range = map.rangeOf(before[0]);
  const block = hunks.length > 0 && range ? map.blockAround(range) : undefined;
  if (block && /^(?:core-)?embed\b/.test(block.name))
    splices.push(...patchSettings(block, map.raw, blockJson(textOf(before)), blockJson(textOf(after))));
  return splices;
}
