import { decodeHTML } from "entities/decode";
import { Fragment, type Node, type NodeType } from "prosemirror-model";
import { type Origin, originOf, remember } from "./origins.ts";
import { childrenOf, elementOf, inside, type Piece, piecesOf } from "./pieces.ts";
import { readInline, textOf } from "./read-inline.ts";
import { CONTAINERS, schema, WRAPPERS } from "./schema.ts";

const { nodes } = schema;
const TYPES = new Map<string, NodeType>(
  Object.values(nodes).flatMap((type) =>
    type.isBlock ? (type.spec.parseDOM ?? []).map(({ tag }) => [tag, type] as const) : [],
  ),
);
const OTHER_BLOCKS = /^(?:form|fieldset|hgroup|menu|dir|colgroup|col|dialog|search)$/;

/** Editor nodes and the source range that they cover. White space after `end` belongs to the parent element. */
type Read = { content: Node[]; start: number; end: number };

function isBlock(node: Piece["node"]): boolean {
  if (!node) return false;
  const tag = node.nodeName;
  if (TYPES.has(tag) || CONTAINERS.includes(tag) || OTHER_BLOCKS.test(tag)) return true;
  return childrenOf(node).some(isBlock);
}

/** The ranges, without white space at either end. */
function trimmed(source: string, pieces: Piece[]): Piece[] {
  const isSpace = (at: number): boolean => " \t\n".includes(source.charAt(at));
  let [start, end] = [pieces[0]?.start ?? 0, pieces.at(-1)?.end ?? 0];
  while (start < end && isSpace(start)) start++;
  const last = pieces.at(-1);
  // White space at the end of an element that was never closed is that element's own.
  while (start < end && isSpace(end - 1) && last && !elementOf(last)) end--;
  return pieces
    .map((piece) => ({ ...piece, start: Math.max(piece.start, start), end: Math.min(piece.end, end) }))
    .filter((piece) => piece.start < piece.end);
}

function create(type: NodeType, typed: Origin, content: Node[] = []): Node {
  const tag = typed.tag || undefined;
  typed.node = type.create({ origin: remember(typed), tag, source: typed.source }, content);
  return typed.node;
}

function untagged(source: string): Origin {
  return { tag: "", attributes: [], open: "", close: "", source };
}

function readListing(source: string, piece: Piece): Read | undefined {
  const outer = inside(piece);
  const [only, more] = outer?.pieces ?? [];
  const inner = only?.node?.nodeName === "code" && !more ? inside(only) : outer;
  if (!inner || inner.pieces.some((part) => textOf(source, part) === undefined)) return undefined;
  // HTML ignores a newline straight after <pre>.
  const start = inner === outer && source[inner.start] === "\n" ? inner.start + 1 : inner.start;
  const text = decodeHTML(source.slice(start, inner.end));
  return { content: text === "" ? [] : [schema.text(text)], start, end: inner.end };
}

function readContent(source: string, piece: Piece, type: NodeType, tag: string): Read | undefined {
  if (type === nodes.listing) return readListing(source, piece);
  const inner = inside(piece);
  if (!inner) return undefined;
  if (!type.isTextblock) {
    const read = readBlocks(source, inner.pieces, inner.start, tag);
    const needsRoom = read.content.length === 0 && type.contentMatch.matchType(nodes.paragraph);
    return needsRoom ? { ...read, content: [emptyParagraph(tag)] } : read;
  }
  const pieces = trimmed(source, inner.pieces);
  const [start = inner.start, end = inner.start] = [pieces[0]?.start, pieces.at(-1)?.end];
  return { content: readInline(source, pieces), start, end };
}

function emptyParagraph(parent: string): Node {
  return create(nodes.paragraph, { ...untagged(""), gap: "", parent });
}

function readBlock(source: string, piece: Piece, parent: string): Node {
  const typed = untagged(source.slice(piece.start, piece.end));
  const { tagName: tag = "", attrs: attributes = [] } = elementOf(piece) ?? {};
  const isLoose = tag === "li" && parent !== "ul" && parent !== "ol";
  const plain = CONTAINERS.includes(tag) || WRAPPERS.includes(tag) ? nodes.container : undefined;
  const type = (isLoose ? undefined : TYPES.get(tag)) ?? plain;
  const read = type && readContent(source, piece, type, tag);
  if (!read || !type.validContent(Fragment.from(read.content))) return create(nodes.keptBlock, typed);
  const [open, close] = [source.slice(piece.start, read.start), source.slice(read.end, piece.end)];
  return create(type, { ...typed, tag, attributes, open, close }, read.content);
}

/** Text between blocks becomes a paragraph without tags. Markup with no text, such as a comment, is kept as it is. */
function readRun(source: string, pieces: Piece[], typed: string): Node {
  const content = readInline(source, pieces);
  const isOpaque = content.every((node) => node.type === nodes.keptInline || node.text?.trim() === "");
  return isOpaque
    ? create(nodes.keptBlock, untagged(typed))
    : create(nodes.paragraph, untagged(typed), content);
}

function readBlocks(source: string, pieces: Piece[], start: number, parent: string): Read {
  const read: Read = { content: [], start, end: start };
  const add = (node: Node, from: number, to: number): void => {
    const before = read.content.at(-1);
    const place = { gap: source.slice(read.end, from), previous: before && originOf(before), parent };
    Object.assign(originOf(node) ?? {}, place);
    read.content.push(node);
    read.end = to;
  };
  let run: Piece[] = [];
  const endRun = (): void => {
    const parts = trimmed(source, run);
    const [from = 0, to = 0] = [parts[0]?.start, parts.at(-1)?.end];
    if (parts.length > 0) add(readRun(source, parts, source.slice(from, to)), from, to);
    run = [];
  };
  for (const piece of pieces) {
    if (isBlock(piece.node)) {
      endRun();
      add(readBlock(source, piece, parent), piece.start, piece.end);
    } else run.push(piece);
  }
  endRun();
  return read;
}

/** Parses HTML into the editor's document. `writeEditorDocument` returns the same text, apart from edits. */
export function read(source: string): Node {
  const { content, end } = readBlocks(source, piecesOf(source), 0, "");
  const origin = remember({ ...untagged(source), close: source.slice(end) });
  return nodes.doc.create({ origin }, content.length > 0 ? content : nodes.paragraph.create());
}
