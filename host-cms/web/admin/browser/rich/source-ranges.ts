import { defaultTreeAdapter, html, parseFragment, type DefaultTreeAdapterTypes as Tree } from "parse5";

/** A range of the HTML source. `node` is set only if the range is exactly one parsed node. */
export interface SourceRange {
  start: number;
  end: number;
  node?: Tree.ChildNode;
}

export function sourceRangeElement({ node }: SourceRange): Tree.Element | undefined {
  return node && "tagName" in node && node.namespaceURI === html.NS.HTML ? node : undefined;
}

export function childrenInSource(node: Tree.ChildNode): Tree.ChildNode[] {
  if (!("childNodes" in node)) return [];
  // Skip a tbody that the parser added and the source does not have.
  return node.childNodes.flatMap((child) =>
    child.nodeName === "tbody" && !child.sourceCodeLocation ? childrenInSource(child) : [child],
  );
}

const extents = new WeakMap<Tree.ChildNode, SourceRange>();

/** The range of a node and its descendants, which misnested tags can put outside the node's own tags. */
function extentOf(node: Tree.ChildNode): SourceRange {
  let extent = extents.get(node);
  if (extent) return extent;
  const { startOffset = Number.POSITIVE_INFINITY, endOffset = 0 } = node.sourceCodeLocation ?? {};
  extent = { start: startOffset, end: endOffset, node };
  for (const { start, end } of childrenInSource(node).map(extentOf)) {
    extent.start = Math.min(extent.start, start);
    extent.end = Math.max(extent.end, end);
  }
  extents.set(node, extent);
  return extent;
}

/** Splits the source from `from` to `to` into ranges, with no gaps. Overlapping nodes share one range. */
function splitSourceRanges(nodes: Tree.ChildNode[], from: number, to: number): SourceRange[] {
  const ranges: SourceRange[] = [];
  let reached = from;
  const found = nodes.map(extentOf).filter(({ start, end }) => start < end);
  for (const extent of found.sort((one, other) => one.start - other.start)) {
    const [start, end] = [Math.max(extent.start, from), Math.min(extent.end, to)];
    const node = start === extent.start && end === extent.end ? extent.node : undefined;
    if (start >= end) continue;
    if (start > reached) ranges.push({ start: reached, end: start });
    if (start >= reached) ranges.push({ start, end, node });
    else ranges.push({ start: ranges.pop()?.start ?? from, end: Math.max(end, reached) });
    reached = Math.max(end, reached);
  }
  return reached < to ? [...ranges, { start: reached, end: to }] : ranges;
}

/** The top-level ranges of a body, parsed as the server parses it. */
export function parseSourceRanges(source: string): SourceRange[] {
  const context = defaultTreeAdapter.createElement("div", html.NS.HTML, []);
  const { childNodes } = parseFragment(context, source, { sourceCodeLocationInfo: true });
  return splitSourceRanges(childNodes, 0, source.length);
}

/** The content between an element's tags. Undefined if misnesting puts some of its content outside them. */
export function innerSourceRange(range: SourceRange) {
  const element = sourceRangeElement(range);
  const { startTag, endTag } = element?.sourceCodeLocation ?? {};
  if (!element || startTag?.startOffset !== range.start || (endTag && endTag.endOffset !== range.end))
    return undefined;
  const [start, end] = [startTag.endOffset, endTag?.startOffset ?? range.end];
  return { start, end, ranges: splitSourceRanges(childrenInSource(element), start, end) };
}
