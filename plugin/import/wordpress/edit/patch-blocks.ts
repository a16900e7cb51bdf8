import { trimSpace } from "../../../html/index.ts";
import type { EditContext } from "./context.ts";
import { applySplices, type Range, type Splice } from "./diff.ts";
import { isContent, signatureOf, type Unit } from "./outline.ts";
import { pairUnits } from "./pair-units.ts";
import { patchTag } from "./patch-tag.ts";
import { patchText } from "./patch-text.ts";
import { rejoinSplitParagraphs } from "./split-paragraphs.ts";
import { writeBlock, writeClassic, writeTokens } from "./write-new.ts";

/** Blocks that hold other blocks, even when they have none yet. */
const CONTAINER_BLOCKS = /^(?:group|column|cover|details)$/;

/** What changes between two children of an element that keep their places. */
interface Gap {
  parent: Unit;
  previous?: Unit;
  next?: Unit;
  removed: Unit[];
  added: Unit[];
  moved: Map<Unit, Unit>;
}

/** Editors drop empty elements and add others, so those count for nothing. An empty cell keeps its row in shape. */
const counts = (unit: Unit) =>
  /^t[rdh]$/.test(unit.name) ||
  unit.tokens.some(isContent) ||
  (unit.name === "#text" && unit.tokens.some(({ name }) => name));

/** How new children are written at a place in the raw text. */
function styleAt(at: number, parent: Unit, { map }: EditContext): "blocks" | "classic" | "html" {
  if (map.isClassic) {
    const hasImplied = parent.children.some(
      ({ name, tokens }) => name === "p" && map.rangeOf(tokens[0])?.isImplied,
    );
    return parent.name === "#root" || hasImplied ? "classic" : "html";
  }
  const block = map.blockAround({ start: at, end: at });
  if (parent.name === "#root")
    return block && /^(?:html|freeform|shortcode)$/.test(block.name) ? "html" : "blocks";
  if (parent.children.some((child) => map.extentOf(child)?.isBlock) && parent.name !== "li") return "blocks";
  return parent.name === "div" && parent.children.length === 0 && CONTAINER_BLOCKS.test(block?.name ?? "")
    ? "blocks"
    : "html";
}

function writeUnit(unit: Unit, at: number, { parent, moved }: Gap, context: EditContext): string {
  const { map } = context;
  const style = styleAt(at, parent, context);
  const former = moved.get(unit);
  const extent = former && map.extentOf(former);
  if (former && extent && (extent.isBlock || style !== "blocks"))
    return applySplices(map.raw, patchUnit(former, unit, context), extent);
  const fixed =
    style === "html" &&
    !/^(?:figcaption|#text)$/.test(unit.name) &&
    map.fixedBlockAround({ start: at, end: at });
  if (fixed)
    context.unsent.add(
      `a <${unit.name}> was added inside a ${fixed.name} block, which has no place for it. Move it out, or add it in WordPress.`,
    );
  // A list inside a list item's block is a block too.
  const isSublist =
    /^[ou]l$/.test(unit.name) && map.blockAround({ start: at, end: at })?.name === "list-item";
  if (style === "blocks" || isSublist) return writeBlock(unit, context);
  return style === "classic" ? writeClassic(unit, context) : writeTokens(unit.tokens, context);
}

/** The raw text between a gap's neighbours, or else its parent's tags. */
function rangeOfGap({ parent, previous, next }: Gap, { map }: EditContext): Range | undefined {
  const whole = parent.name === "#root" ? { start: 0, end: map.raw.length } : undefined;
  const edge = (unit: Unit | undefined) => unit && map.extentOf(unit);
  const start = previous
    ? edge(previous)?.end
    : (whole?.start ?? map.rangeOf(parent.tokens[0])?.end ?? edge(parent.children[0])?.start);
  const end = next
    ? edge(next)?.start
    : (whole?.end ?? map.rangeOf(parent.tokens.at(-1))?.start ?? edge(parent.children.at(-1))?.end);
  return start === undefined || end === undefined || start > end ? undefined : { start, end };
}

/** Joins what a gap is to hold. With `newline`, blank lines divide the pieces, and otherwise what the gap had. */
function joinPieces(
  pieces: string[],
  former: string,
  { previous, next, added }: Gap,
  newline?: string,
): string {
  const lead = /^[ \t\r\n]*/.exec(former)?.[0] ?? "";
  const trail = /(?<![ \t\r\n])[ \t\r\n]*$/.exec(former)?.[0] ?? "";
  const hasText = [previous, next, ...added].some((unit) => unit?.name === "#text");
  const between = newline?.repeat(2) ?? (hasText ? "" : lead || trail);
  const texts = pieces.map(trimSpace);
  if (texts.join("") === "") return previous && next ? between : previous ? trail : lead;
  // The white space beside something that stays in its place is kept.
  const start = previous && !texts[0] ? between : lead;
  const end = next && !texts.at(-1) ? between : trail;
  return start + texts.filter(Boolean).join(between) + end;
}

function patchGap(gap: Gap, context: EditContext): Splice[] {
  const { map } = context;
  const { parent, removed, added, moved } = gap;
  const range = rangeOfGap(gap, context);
  if (!range) return [];
  const movedAway = new Set(moved.values());
  const holes = removed.flatMap((unit) => {
    const extent = map.extentOf(unit);
    // What is hidden in a moved unit moves with it.
    const isCarried =
      movedAway.has(unit) && (extent?.isBlock || styleAt(range.start, parent, context) !== "blocks");
    return extent && extent.start >= range.start
      ? { ...extent, hidden: isCarried ? [] : map.hiddenIn(extent) }
      : [];
  });
  // New children go where the first removed one was, or else beside a neighbour, outside its HTML block if they can.
  const closer = /^\s*(?:<script[\s\S]*?<\/script>\s*)*<!-- \/wp:(?:html|freeform|shortcode) -->/.exec(
    map.raw.slice(range.start, range.end),
  );
  const at = holes[0]?.start ?? range.start + (closer?.[0].length ?? 0);
  const style = styleAt(at, parent, context);
  const asBlock = (text: string) =>
    style === "blocks" && !/^<!--\s*\/?wp:/.test(text)
      ? `<!-- wp:html -->\n${text}\n<!-- /wp:html -->`
      : text;
  const pieces = [map.raw.slice(range.start, at), ...added.map((unit) => writeUnit(unit, at, gap, context))];
  let copied = at;
  for (const hole of holes) {
    pieces.push(map.raw.slice(copied, hole.start), ...hole.hidden.map(asBlock));
    copied = hole.end;
  }
  pieces.push(map.raw.slice(copied, range.end));
  return [
    {
      ...range,
      text: joinPieces(
        pieces,
        map.raw.slice(range.start, range.end),
        gap,
        style === "html" ? undefined : map.newline,
      ),
    },
  ];
}

/** The splices that turn a unit's raw text into that of the edited unit. */
export function patchUnit(before: Unit, after: Unit, context: EditContext): Splice[] {
  if (signatureOf(before) === signatureOf(after)) return [];
  if (before.name === "#text") return patchText(before.tokens, after.tokens, context);
  const [oldTag, newTag] = [before.tokens[0], after.tokens[0]];
  const splices = before.name !== "#root" && oldTag && newTag ? patchTag(oldTag, newTag, context) : [];
  const children = rejoinSplitParagraphs(before.children, after.children, context.map);
  const { kept, moved } = pairUnits(before.children, children);
  let [old, now] = [0, 0];
  for (const pair of [...kept, undefined]) {
    const [oldEnd, nowEnd] = pair
      ? [before.children.indexOf(pair[0], old), children.indexOf(pair[1], now)]
      : [];
    const isMoved = (unit: Unit) => moved.has(unit) || [...moved.values()].includes(unit);
    const [gone, fresh] = [before.children.slice(old, oldEnd), children.slice(now, nowEnd)];
    const [removed = [], added = []] = [gone, fresh].map((units) =>
      units.filter((unit) => counts(unit) || isMoved(unit)),
    );
    if (removed.length < gone.length)
      context.notes.add("an empty element, such as a spacer, can only be removed in WordPress.");
    if (removed.length + added.length > 0) {
      const gap = {
        parent: before,
        previous: before.children[old - 1],
        next: pair?.[0],
        removed,
        added,
        moved,
      };
      splices.push(...patchGap(gap, context));
    }
    if (pair) splices.push(...patchUnit(...pair, context));
    [old, now] = [(oldEnd ?? 0) + 1, (nowEnd ?? 0) + 1];
  }
  return splices;
}
