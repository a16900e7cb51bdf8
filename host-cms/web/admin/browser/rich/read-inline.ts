import { decodeHTML } from "entities/decode";
import { escapeText } from "entities/escape";
import type { Mark, MarkType, Node } from "prosemirror-model";
import { attributeOf, remember } from "./origins.ts";
import { elementOf, inside, type Piece } from "./pieces.ts";
import { schema, WRAPPERS } from "./schema.ts";

const { nodes, marks } = schema;
const STYLES: Record<string, MarkType> = {
  strong: marks.strong,
  b: marks.strong,
  em: marks.em,
  i: marks.em,
  code: marks.code,
};

/** The decoded text of a range. Undefined if it is not a text node, or the parser skipped markup inside it. */
export function textOf(source: string, { start, end, node }: Piece): string | undefined {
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
      return schema.text(text, spelt);
    });
}

function readElement(source: string, piece: Piece, around: readonly Mark[]): Node[] | undefined {
  const [element, inner] = [elementOf(piece), inside(piece)];
  if (!element || !inner) return undefined;
  const { tagName: tag, attrs: attributes } = element;
  const [open, close] = [source.slice(piece.start, inner.start), source.slice(inner.end, piece.end)];
  const typed = { tag, attributes, open, close, source: source.slice(piece.start, piece.end) };
  const [src, alt, href] = ["src", "alt", "href"].map((name) => attributeOf(typed, name));
  if (tag === "br") return [nodes.lineBreak.create({ origin: remember(typed) }, null, around)];
  if (tag === "img" && src) return [nodes.image.create({ origin: remember(typed), src, alt }, null, around)];
  if (!WRAPPERS.includes(tag) || close === "" || inner.pieces.length === 0) return undefined;
  const named = tag === "a" && href !== undefined ? marks.a : STYLES[tag];
  const type = named && !named.isInSet(around) ? named : marks.wrapper;
  return readInline(source, inner.pieces, type.create({ origin: remember(typed), href }).addToSet(around));
}

/** Reads text and inline elements. Markup that could not be written back exactly becomes a `keptInline` node. */
export function readInline(source: string, pieces: Piece[], around: readonly Mark[] = []): Node[] {
  return pieces.flatMap((piece) => {
    const typed = source.slice(piece.start, piece.end);
    if (textOf(source, piece) !== undefined) return readText(typed, around);
    return readElement(source, piece, around) ?? nodes.keptInline.create({ source: typed }, null, around);
  });
}
