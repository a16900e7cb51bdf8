import { defaultTreeAdapter, html, parseFragment, type DefaultTreeAdapterTypes as Tree } from "parse5";

/** A range of the HTML source. `node` is set only if the range is exactly one parsed node. */
export interface Piece {
  start: number;
  end: number;
  node?: Tree.ChildNode;
}

export function elementOf({ node }: Piece): Tree.Element | undefined {
  return node && "tagName" in node && node.namespaceURI === html.NS.HTML ? node : undefined;
}

export function childrenOf(node: Tree.ChildNode): Tree.ChildNode[] {
  if (!("childNodes" in node)) return [];
  // Skip a tbody that the parser added and the source does not have.
  return node.childNodes.flatMap((child) =>
    child.nodeName === "tbody" && !child.sourceCodeLocation ? childrenOf(child) : [child],
  );
}

const extents = new WeakMap<Tree.ChildNode, Piece>();

/** The range of a node and its descendants, which misnested tags can put outside the node's own tags. */
function extentOf(node: Tree.ChildNode): Piece {
  let extent = extents.get(node);
  if (extent) return extent;
  const { startOffset = Number.POSITIVE_INFINITY, endOffset = 0 } = node.sourceCodeLocation ?? {};
  extent = { start: startOffset, end: endOffset, node };
  for (const { start, end } of childrenOf(node).map(extentOf)) {
    extent.start = Math.min(extent.start, start);
    extent.end = Math.max(extent.end, end);
  }
  extents.set(node, extent);
  return extent;
}

/** Splits the source from `from` to `to` into ranges, with no gaps. Overlapping nodes share one range. */
export function cut(nodes: Tree.ChildNode[], from: number, to: number): Piece[] {
  const pieces: Piece[] = [];
  let reached = from;
  const found = nodes.map(extentOf).filter(({ start, end }) => start < end);
  for (const extent of found.sort((one, other) => one.start - other.start)) {
    const [start, end] = [Math.max(extent.start, from), Math.min(extent.end, to)];
    const node = start === extent.start && end === extent.end ? extent.node : undefined;
    if (start >= end) continue;
    if (start > reached) pieces.push({ start: reached, end: start });
    if (start >= reached) pieces.push({ start, end, node });
    else pieces.push({ start: pieces.pop()?.start ?? from, end: Math.max(end, reached) });
    reached = Math.max(end, reached);
  }
  return reached < to ? [...pieces, { start: reached, end: to }] : pieces;
}

/** The top-level ranges of a body, parsed as the server parses it. */
export function piecesOf(source: string): Piece[] {
  const context = defaultTreeAdapter.createElement("div", html.NS.HTML, []);
  return cut(parseFragment(context, source, { sourceCodeLocationInfo: true }).childNodes, 0, source.length);
}

/** The content between an element's tags. Undefined if misnesting puts some of its content outside them. */
export function inside(piece: Piece): { start: number; end: number; pieces: Piece[] } | undefined {
  const element = elementOf(piece);
  const { startTag, endTag } = element?.sourceCodeLocation ?? {};
  if (!element || startTag?.startOffset !== piece.start || (endTag && endTag.endOffset !== piece.end))
    return undefined;
  const [start, end] = [startTag.endOffset, endTag?.startOffset ?? piece.end];
  return { start, end, pieces: cut(childrenOf(element), start, end) };
}
