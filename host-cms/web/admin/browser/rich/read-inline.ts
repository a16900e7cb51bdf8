import { decodeHTML } from "entities/decode";
import { escapeText } from "entities/escape";
import type { Mark, MarkType, Node } from "prosemirror-model";
import { originalAttribute, storeOriginalMarkup } from "./original-markup.ts";
import { editorSchema, WRAPPER_TAGS } from "./schema.ts";
import { innerSourceRange, type SourceRange, sourceRangeElement } from "./source-ranges.ts";

const { nodes, marks } = editorSchema;
const STYLES: Record<string, MarkType> = {
  strong: marks.strong,
  b: marks.strong,
  em: marks.em,
  i: marks.em,
  s: marks.s,
  del: marks.s,
  strike: marks.s,
  sup: marks.sup,
  sub: marks.sub,
  code: marks.code,
};

/** The decoded text of a range. Undefined if it is not a text node, or the parser skipped markup inside it. */
export function sourceRangeText(source: string, { start, end, node }: SourceRange): string | undefined {
  if (!node || !("value" in node)) return undefined;
  const typed = source.slice(start, end);
  const text = decodeHTML(typed);
  // The range may have been trimmed of white space.
  return !/<[a-z/!?]/i.test(typed) && text.trim() === node.value.trim() ? text : undefined;
}

function readText(typed: string, around: readonly Mark[]): Node[] {
  return typed
    .split(/((?:&#?\w+;?|[&<>\u00a0])+|[ \t\n]{2,}|[\t\n])/)
    .filter(Boolean)
    .map((source) => {
      const text = decodeHTML(source.replace(/[ \t\n]+/g, " "));
      const spelt =
        escapeText(text) === source ? around : marks.spelling.create({ text, source }).addToSet(around);
      return editorSchema.text(text, spelt);
    });
}

function readElement(source: string, range: SourceRange, around: readonly Mark[]): Node[] | undefined {
  const [element, inner] = [sourceRangeElement(range), innerSourceRange(range)];
  if (!element || !inner) return undefined;
  const { tagName: tag, attrs: attributes } = element;
  const [open, close] = [source.slice(range.start, inner.start), source.slice(inner.end, range.end)];
  const typed = { tag, attributes, open, close, source: source.slice(range.start, range.end) };
  const [src, alt, href] = ["src", "alt", "href"].map((name) => originalAttribute(typed, name));
  if (tag === "br") return [nodes.lineBreak.create({ origin: storeOriginalMarkup(typed) }, null, around)];
  if (tag === "img" && src)
    return [nodes.image.create({ origin: storeOriginalMarkup(typed), src, alt }, null, around)];
  if (!WRAPPER_TAGS.includes(tag) || close === "" || inner.ranges.length === 0) return undefined;
  const named = tag === "a" && href !== undefined ? marks.a : STYLES[tag];
  const type = named && !named.isInSet(around) ? named : marks.wrapper;
  return readInlineMarkup(
    source,
    inner.ranges,
    type.create({ origin: storeOriginalMarkup(typed), href }).addToSet(around),
  );
}

/** Reads text and inline elements. Markup that could not be written back exactly becomes a `keptInline` node. */
export function readInlineMarkup(
  source: string,
  ranges: SourceRange[],
  around: readonly Mark[] = [],
): Node[] {
  return ranges.flatMap((range) => {
    const typed = source.slice(range.start, range.end);
    if (sourceRangeText(source, range) !== undefined) return readText(typed, around);
    return readElement(source, range, around) ?? nodes.keptInline.create({ source: typed }, null, around);
  });
}
