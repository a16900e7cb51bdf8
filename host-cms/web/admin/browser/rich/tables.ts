import type { Node } from "prosemirror-model";
import { type Command, type EditorState, Selection, type Transaction } from "prosemirror-state";
import {
  addColumn,
  addRow,
  cellAround,
  deleteColumn,
  deleteRow,
  goToNextCell,
  selectedRect,
  TableMap,
  toggleHeader,
} from "prosemirror-tables";
import {
  closestNode,
  insertBlock,
  isEmptyParagraph,
  isFigure,
  leaveBlock,
  startParagraphAt,
} from "./blocks.ts";
import { editorSchema } from "./schema.ts";
import { isHeaderRow } from "./table-sections.ts";

const { nodes } = editorSchema;

const gridAt = ({ selection }: EditorState) =>
  closestNode(selection.$head, ({ type }) => type === nodes.grid);

/** Whether the cursor is in a table whose rows differ in length, or whose cells overlap. */
export function isIrregular(state: EditorState): boolean {
  const grid = gridAt(state);
  return !!grid && !!TableMap.get(grid.node).problems;
}

/** Fills short rows at their ends, and cuts spans that reach below the table. Neither moves any text. */
function fillGrid(state: EditorState): Transaction {
  const [{ tr }, grid] = [state, gridAt(state)];
  if (!grid) return tr;
  const $grid = state.doc.resolve(grid.position + 1);
  for (const problem of TableMap.get(grid.node).problems ?? []) {
    if (problem.type === "missing") {
      const type = isHeaderRow(grid.node.child(problem.row)) ? nodes.headerCell : nodes.cell;
      const cells = Array.from({ length: problem.n }, () => type.create(null, nodes.paragraph.create()));
      tr.insert(tr.mapping.map($grid.posAtIndex(problem.row + 1) - 1), cells);
    } else if (problem.type === "overlong_rowspan") {
      const rowspan = grid.node.nodeAt(problem.pos)?.attrs.rowspan - problem.n;
      tr.setNodeAttribute(tr.mapping.map($grid.pos + problem.pos), "rowspan", rowspan);
    }
  }
  return tr;
}

/** The library's commands need a rectangle, so a table is filled first. One with overlapping cells is left alone. */
function onFilledGrid(command: Command): Command {
  return (state, dispatch) => {
    if (!gridAt(state)) return false;
    if (!isIrregular(state)) return command(state, dispatch);
    const tr = fillGrid(state);
    const filled = state.apply(tr);
    const appendSteps = ({ steps, selection }: Transaction): void => {
      for (const step of steps) tr.step(step);
      dispatch?.(tr.setSelection(selection.getBookmark().resolve(tr.doc)));
    };
    return !isIrregular(filled) && command(filled, dispatch && appendSteps);
  };
}

function moveToCell(tr: Transaction, tableStart: number, row: number, column: number): Transaction {
  const { map, width } = TableMap.get(tr.doc.resolve(tableStart).parent);
  const $cell = tr.doc.resolve(tableStart + (map[row * width + column] ?? 0));
  return tr.setSelection(Selection.near($cell)).scrollIntoView();
}

/** Adds a row or column on one side of the selection, and goes there. */
export function addCells(side: "top" | "bottom" | "left" | "right", toFirstColumn = false): Command {
  return onFilledGrid((state, dispatch) => {
    if (!dispatch) return true;
    const rect = selectedRect(state);
    const [at, isRow] = [rect[side], side === "top" || side === "bottom"];
    const tr = (isRow ? addRow : addColumn)(state.tr, rect, at);
    const column = toFirstColumn ? 0 : rect.left;
    dispatch(moveToCell(tr, rect.tableStart, isRow ? at : rect.top, isRow ? column : at));
    return true;
  });
}

export const insertTable: Command = (state, dispatch) => {
  if (closestNode(state.selection.$from, ({ type }) => type === nodes.table)) return false;
  const rows = [nodes.headerCell, nodes.cell, nodes.cell].map((type) =>
    nodes.row.create(
      null,
      [1, 2].map(() => type.create(null, nodes.paragraph.create())),
    ),
  );
  if (!dispatch) return true;
  const { tr } = state;
  const position = insertBlock(tr, nodes.table.create(null, nodes.grid.create(null, rows)));
  dispatch(moveToCell(tr, position + 2, 0, 0));
  return true;
};

export const removeTable: Command = (state, dispatch) => {
  const table = closestNode(state.selection.$head, ({ type }) => type === nodes.table);
  if (!table) return false;
  const $outside = state.doc.resolve(table.position);
  const { node, position } = (isFigure($outside.parent) && closestNode($outside, isFigure)) || table;
  dispatch?.(startParagraphAt(state.tr.delete(position, position + node.nodeSize), position));
  return true;
};

/** Deletes the selected rows or columns. If those are all, the table goes. */
export function removeCells(kind: "rows" | "columns"): Command {
  return onFilledGrid((state, dispatch) => {
    const { top, bottom, left, right, map, tableStart } = selectedRect(state);
    const [height, width] =
      kind === "rows" ? [map.height - bottom + top, map.width] : [map.height, map.width - right + left];
    if (height === 0 || width === 0) return removeTable(state, dispatch);
    const stay = (tr: Transaction) =>
      dispatch?.(moveToCell(tr, tableStart, Math.min(top, height - 1), Math.min(left, width - 1)));
    return (kind === "rows" ? deleteRow : deleteColumn)(state, dispatch && stay);
  });
}

export const toggleHeaderRow = onFilledGrid(toggleHeader("row"));
export const hasHeaderRow = (state: EditorState): boolean => isHeaderRow(gridAt(state)?.node.firstChild);

export const isEmptyCell = (cell: Node): boolean => cell.children.every(isEmptyParagraph);

/** Tab in the last cell adds a row. In an empty last row it leaves the table, and takes an added row away again. */
export const goToNextCellOrRow: Command = (state, dispatch) => {
  const $cell = cellAround(state.selection.$head);
  if (!$cell || goToNextCell(1)(state, dispatch)) return !!$cell;
  const row = $cell.parent;
  const isEmpty = row.children.every(isEmptyCell);
  if (!isEmpty && !isIrregular(state)) return addCells("bottom", true)(state, dispatch);
  const tr = leaveBlock(state.tr);
  const isSpare = isEmpty && row.attrs.origin === null && $cell.index(-1) > 0;
  const isWhole = isSpare && row.childCount === TableMap.get($cell.node(-1)).width;
  dispatch?.(isWhole ? tr.delete($cell.before(), $cell.after()) : tr);
  return true;
};
