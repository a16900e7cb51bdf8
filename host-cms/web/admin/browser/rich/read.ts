import { decodeHTML } from "entities/decode";
import { Fragment, type Node, type NodeType } from "prosemirror-model";
import { originalLanguage } from "./code-language.ts";
import {
  type OriginalMarkup,
  originalAttribute,
  originalMarkup,
  storeOriginalMarkup,
} from "./original-markup.ts";
import { readInlineMarkup, sourceRangeText } from "./read-inline.ts";
import { CONTAINER_TAGS, editorSchema, WRAPPER_TAGS } from "./schema.ts";
import {
  childrenInSource,
  innerSourceRange,
  parseSourceRanges,
  type SourceRange,
  sourceRangeElement,
} from "./source-ranges.ts";
import { cellSpans } from "./specs.ts";
import { joinTableSections } from "./table-sections.ts";

const { nodes } = editorSchema;
const TYPES = new Map<string, NodeType>([
  ...["thead", "tbody", "tfoot"].map((tag) => [tag, nodes.grid] as const),
  ...Object.values(nodes).flatMap((type) =>
    type.isBlock ? (type.spec.parseDOM ?? []).map(({ tag }) => [tag, type] as const) : [],
  ),
]);
const OTHER_BLOCKS = /^(?:form|fieldset|hgroup|menu|dir|colgroup|col|dialog|search)$/;

/** Editor nodes and the source range that they cover. White space after `end` belongs to the parent element. */
type ParsedContent = { content: Node[]; start: number; end: number } & Pick<OriginalMarkup, "codeAttributes">;

function isBlock(node: SourceRange["node"]): boolean {
  if (!node) return false;
  const tag = node.nodeName;
  if (TYPES.has(tag) || CONTAINER_TAGS.includes(tag) || OTHER_BLOCKS.test(tag)) return true;
  return childrenInSource(node).some(isBlock);
}

/** The ranges, without white space at either end. */
function trimmed(source: string, ranges: SourceRange[]): SourceRange[] {
  const isSpace = (at: number): boolean => " \t\n".includes(source.charAt(at));
  let [start, end] = [ranges[0]?.start ?? 0, ranges.at(-1)?.end ?? 0];
  while (start < end && isSpace(start)) start++;
  const last = ranges.at(-1);
  // White space at the end of an element that was never closed is that element's own.
  while (start < end && isSpace(end - 1) && last && !sourceRangeElement(last)) end--;
  return ranges
    .map((range) => ({ ...range, start: Math.max(range.start, start), end: Math.min(range.end, end) }))
    .filter((range) => range.start < range.end);
}

function create(type: NodeType, original: OriginalMarkup, content: Node[] = []): Node {
  // Each type takes the attributes that it has, and ignores the rest.
  const attrs = {
    origin: storeOriginalMarkup(original),
    tag: original.tag || undefined,
    source: original.source,
    language: originalLanguage(original),
    ...cellSpans((name) => originalAttribute(original, name)),
  };
  original.node = type.create(attrs, content);
  return original.node;
}

function untagged(source: string): OriginalMarkup {
  return { tag: "", attributes: [], open: "", close: "", source };
}

function readCodeBlock(source: string, range: SourceRange): ParsedContent | undefined {
  const outer = innerSourceRange(range);
  const [only, more] = outer?.ranges ?? [];
  const inner = only?.node?.nodeName === "code" && !more ? innerSourceRange(only) : outer;
  if (!inner || inner.ranges.some((part) => sourceRangeText(source, part) === undefined)) return undefined;
  // HTML ignores a newline straight after <pre>.
  const start = inner === outer && source[inner.start] === "\n" ? inner.start + 1 : inner.start;
  const text = decodeHTML(source.slice(start, inner.end));
  const codeAttributes = inner === outer || !only ? undefined : sourceRangeElement(only)?.attrs;
  return { content: text === "" ? [] : [editorSchema.text(text)], start, end: inner.end, codeAttributes };
}

function readContent(
  source: string,
  range: SourceRange,
  type: NodeType,
  tag: string,
): ParsedContent | undefined {
  if (type === nodes.codeBlock) return readCodeBlock(source, range);
  const inner = innerSourceRange(range);
  if (!inner) return undefined;
  if (!type.isTextblock) {
    const parsed = readBlocks(source, inner.ranges, inner.start, tag);
    // An empty element gets a paragraph, as a place for the cursor.
    if (parsed.content.length === 0 && type.contentMatch.matchType(nodes.paragraph))
      parsed.content.push(create(nodes.paragraph, { ...untagged(""), gap: "", parent: tag }));
    return type === nodes.table ? { ...parsed, content: joinTableSections(parsed.content) } : parsed;
  }
  const ranges = trimmed(source, inner.ranges);
  const [start = inner.start, end = inner.start] = [ranges[0]?.start, ranges.at(-1)?.end];
  return { content: readInlineMarkup(source, ranges), start, end };
}

function readBlock(source: string, range: SourceRange, parent: string): Node {
  const original = untagged(source.slice(range.start, range.end));
  const { tagName: tag = "", attrs: attributes = [] } = sourceRangeElement(range) ?? {};
  const isLoose = tag === "li" && parent !== "ul" && parent !== "ol";
  const plain = CONTAINER_TAGS.includes(tag) || WRAPPER_TAGS.includes(tag) ? nodes.container : undefined;
  const type = (isLoose ? undefined : TYPES.get(tag)) ?? plain;
  const parsed = type && readContent(source, range, type, tag);
  if (!parsed || !type.validContent(Fragment.from(parsed.content))) return create(nodes.keptBlock, original);
  const [open, close] = [source.slice(range.start, parsed.start), source.slice(parsed.end, range.end)];
  const { content, codeAttributes } = parsed;
  return create(type, { ...original, tag, attributes, codeAttributes, open, close }, content);
}

/** Text between blocks becomes a paragraph without tags. Markup with no text, such as a comment, is kept as it is. */
function readRun(source: string, ranges: SourceRange[], original: string): Node {
  const content = readInlineMarkup(source, ranges);
  const isOpaque = content.every((node) => node.type === nodes.keptInline || node.text?.trim() === "");
  if (isOpaque) return create(nodes.keptBlock, untagged(original));
  return create(nodes.paragraph, untagged(original), content);
}

function readBlocks(source: string, ranges: SourceRange[], start: number, parent: string): ParsedContent {
  const parsed: ParsedContent = { content: [], start, end: start };
  const add = (node: Node, from: number, to: number): void => {
    const before = parsed.content.at(-1);
    const place = { gap: source.slice(parsed.end, from), previous: before && originalMarkup(before), parent };
    Object.assign(originalMarkup(node) ?? {}, place);
    parsed.content.push(node);
    parsed.end = to;
  };
  let run: SourceRange[] = [];
  const endRun = (): void => {
    const parts = trimmed(source, run);
    const [from = 0, to = 0] = [parts[0]?.start, parts.at(-1)?.end];
    if (parts.length > 0) add(readRun(source, parts, source.slice(from, to)), from, to);
    run = [];
  };
  for (const range of ranges) {
    if (isBlock(range.node)) {
      endRun();
      add(readBlock(source, range, parent), range.start, range.end);
    } else run.push(range);
  }
  endRun();
  return parsed;
}

/** Parses HTML into the editor's document. `writeEditorDocument` returns the same text, apart from edits. */
export function readEditorDocument(source: string): Node {
  const { content, end } = readBlocks(source, parseSourceRanges(source), 0, "");
  const origin = storeOriginalMarkup({ ...untagged(source), close: source.slice(end) });
  return nodes.doc.create({ origin }, content.length > 0 ? content : nodes.paragraph.create());
}
