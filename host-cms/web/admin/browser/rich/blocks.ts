// Putting in and getting out of the blocks that Enter does not end: tables, figures and code.
import type { Node, ResolvedPos } from "prosemirror-model";
import {
  type Command,
  NodeSelection,
  type Selection,
  TextSelection,
  type Transaction,
} from "prosemirror-state";
import { editorSchema } from "./schema.ts";

const { nodes } = editorSchema;

export interface PlacedNode {
  node: Node;
  /** The position just before it. */
  position: number;
}

/** The innermost node around a position that passes the test. */
export function closestNode($at: ResolvedPos, test: (node: Node) => boolean): PlacedNode | undefined {
  for (let depth = $at.depth; depth > 0; depth--)
    if (test($at.node(depth))) return { node: $at.node(depth), position: $at.before(depth) };
  return undefined;
}

export const isFigure = (node: Node): boolean => node.attrs.tag === "figure";
export const isEmptyParagraph = (node: Node | null | undefined): boolean =>
  node?.type === nodes.paragraph && node.childCount === 0;

/** The table, figure or code block that the cursor is in. */
export function enclosingBlock({ $from }: Selection): PlacedNode | undefined {
  return closestNode(
    $from,
    (node) => node.type === nodes.table || node.type === nodes.codeBlock || isFigure(node),
  );
}

/** Puts the cursor in an empty paragraph at a position between blocks. It is not saved unless it gets text. */
export function startParagraphAt(tr: Transaction, position: number): Transaction {
  if (!isEmptyParagraph(tr.doc.nodeAt(position))) tr.insert(position, nodes.paragraph.create());
  return tr.setSelection(TextSelection.create(tr.doc, position + 1)).scrollIntoView();
}

/** Inserts a block after the selection, which stays as it is, and returns the block's position. */
export function insertBlock(tr: Transaction, block: Node): number {
  const { $to } = tr.selection;
  const around = closestNode($to, isFigure) ?? closestNode($to, (node) => node.type === nodes.codeBlock);
  let position = $to.pos;
  if (around) position = around.position + around.node.nodeSize;
  else if ($to.parent.isTextblock && $to.parentOffset === 0) position = $to.before();
  else if ($to.parent.isTextblock) {
    if ($to.pos < $to.end()) tr.split($to.pos);
    position++;
  }
  tr.insert(position, block);
  return position;
}

/** Inserts a block, and leaves the cursor on a new line below it. */
export function insertBlockAndContinue(tr: Transaction, block: Node): Transaction {
  return startParagraphAt(tr, insertBlock(tr, block) + block.nodeSize);
}

export function leaveBlock(tr: Transaction): Transaction {
  let block = enclosingBlock(tr.selection);
  // WordPress puts a table in a figure, and a gallery's figures in another.
  for (let outer = block; outer; ) {
    block = outer;
    const $outside = tr.doc.resolve(outer.position);
    outer = isFigure($outside.parent) ? closestNode($outside, isFigure) : undefined;
  }
  return block ? startParagraphAt(tr, block.position + block.node.nodeSize) : tr;
}

export const leaveBlockCommand: Command = (state, dispatch) => {
  if (!enclosingBlock(state.selection)) return false;
  dispatch?.(leaveBlock(state.tr));
  return true;
};

/** The down arrow leaves a block that ends the page, where there is no line to go to. */
export const leaveLastBlock: Command = (state, dispatch, view) => {
  const { $head, empty } = state.selection;
  const isSelected = state.selection instanceof NodeSelection && $head.parent.isTextblock;
  if (!isSelected && (!empty || !view?.endOfTextblock("down"))) return false;
  // Cells to the right are not below.
  for (let depth = 0; depth < $head.depth; depth++) {
    const parent = $head.node(depth);
    if (parent.type !== nodes.row && $head.indexAfter(depth) < parent.childCount) return false;
  }
  return leaveBlockCommand(state, dispatch);
};
