import type { Token } from "../tokens.ts";
import { fullKeyOf, isContent, type Unit } from "./outline.ts";
import type { RawMap } from "./raw-map.ts";

const isPlainParagraph = (unit: Unit | undefined): unit is Unit =>
  unit?.name === "p" && unit.children.length === 1 && unit.children[0]?.name === "#text";

const contentOf = (unit: Unit) =>
  unit.tokens.flatMap((token) => (isContent(token) && token.name !== "br" ? token.key : [])).join("");

/** The raw text that ends this paragraph and begins another like it. */
function paragraphBreak(paragraph: Unit, map: RawMap): Token | undefined {
  const [open, close, extent] = [
    map.rangeOf(paragraph.tokens[0]),
    map.rangeOf(paragraph.tokens.at(-1)),
    map.extentOf(paragraph),
  ];
  if (!open || !close || !extent || open.isImplied !== close.isImplied) return undefined;
  const canRepeat = extent.isBlock
    ? map.raw.startsWith("<!-- wp:paragraph", extent.start)
    : !map.fixedBlockAround(extent);
  if (!canRepeat) return undefined;
  const text =
    map.raw.slice(close.start, extent.end) + map.newline.repeat(2) + map.raw.slice(extent.start, open.end);
  return { kind: "atom", key: "<break>", name: "", text, start: 0, end: 0, isBlock: false };
}

/**
 * The edited units, in which the pieces of a paragraph that was only split are one unit again, with the breaks as
 * tokens. So the breaks are all that is added, and each piece keeps its spelling and what is hidden in it.
 */
export function rejoinSplitParagraphs(before: Unit[], after: Unit[], map: RawMap): Unit[] {
  const remaining = new Set(after.map(contentOf));
  const units = [...after];
  for (const old of before.filter(isPlainParagraph)) {
    const [content, open, close] = [contentOf(old), old.tokens[0], old.tokens.at(-1)];
    if (remaining.has(content) || !open || !close) continue;
    const continues = (unit: Unit | undefined, at: number): unit is Unit =>
      isPlainParagraph(unit) &&
      fullKeyOf(unit.tokens[0] ?? close) === fullKeyOf(open) &&
      content.startsWith(contentOf(unit), at);
    const first = units.findIndex((unit) => continues(unit, 0));
    const pieces: Unit[] = [];
    let length = 0;
    for (
      let unit = units[first];
      length < content.length && continues(unit, length);
      unit = units[first + pieces.length]
    ) {
      pieces.push(unit);
      length += contentOf(unit).length;
    }
    const divider = length === content.length && pieces.length > 1 && paragraphBreak(old, map);
    if (!divider) continue;
    const tokens = pieces.flatMap((piece) => [divider, ...piece.tokens.slice(1, -1)]).slice(1);
    const text: Unit = { name: "#text", tokens, children: [] };
    units.splice(first, pieces.length, { name: "p", tokens: [open, ...tokens, close], children: [text] });
  }
  return units;
}
