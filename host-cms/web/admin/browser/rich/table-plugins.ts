import { Fragment, type Node, Slice } from "prosemirror-model";
import { type EditorState, Plugin } from "prosemirror-state";
import { CellSelection, handlePaste, isInTable, TableMap, tableEditing } from "prosemirror-tables";
import { Decoration, DecorationSet, type EditorView } from "prosemirror-view";
import { createDomElement } from "../dom.ts";
import { editorSchema } from "./schema.ts";
import { isEmptyCell, isIrregular } from "./tables.ts";

const { nodes } = editorSchema;

/** A table that is pasted into another fills its cells. */
function pasteCells(view: EditorView, event: ClipboardEvent, slice: Slice): boolean {
  const only = slice.content.childCount === 1 ? slice.content.firstChild : null;
  const cells = only?.type === nodes.table && only.childCount === 1 ? only.slice(0) : slice;
  return !isIrregular(view.state) && handlePaste(view, event, cells);
}

/** Cells that were copied from a table become a table of their own when they are pasted elsewhere. */
function cellsAsTable(slice: Slice, { state }: EditorView): Slice {
  const first = slice.content.firstChild;
  if (isInTable(state) || (first?.type !== nodes.row && first?.type !== nodes.grid)) return slice;
  const grid = nodes.grid.create(null, first.type === nodes.row ? slice.content : first.content);
  return new Slice(Fragment.from(nodes.table.create(null, grid)), 0, 0);
}

function hasIrregularTable(parent: Node): boolean {
  if (parent.type === nodes.grid && TableMap.get(parent).problems) return true;
  return !parent.isTextblock && parent.children.some(hasIrregularTable);
}

/**
 * The library's plugin would repair an irregular table as soon as someone types in it, and so change markup that they did
 * not touch. Here it repairs only what an edit has just broken. It stays out of such tables, where it would select the
 * wrong cells.
 */
export function tablePlugin(): Plugin {
  const { spec, props } = tableEditing();
  const plugin: Plugin = new Plugin({
    ...spec,
    props: {
      ...props,
      handleKeyDown: (view, event) =>
        !isIrregular(view.state) && props.handleKeyDown?.call(plugin, view, event),
      handlePaste: pasteCells,
      transformPasted: cellsAsTable,
    },
    filterTransaction: ({ selection, docChanged }) =>
      docChanged ||
      !(selection instanceof CellSelection && TableMap.get(selection.$anchorCell.node(-1)).problems),
    appendTransaction(transactions, old, state) {
      const isOwnDamage = transactions.every((tr) => !tr.getMeta("paste")) && !hasIrregularTable(old.doc);
      // The library looks for tables to repair among the differences between the two states.
      return spec.appendTransaction?.(transactions, isOwnDamage ? old : state, state);
    },
  });
  return plugin;
}

function headerHints({ doc }: EditorState): DecorationSet {
  const hint = () => createDomElement("span", { className: "cell-hint" }, "Heading");
  const hints: Decoration[] = [];
  doc.descendants((node, position) => {
    if (node.type === nodes.headerCell && node.attrs.origin === null && isEmptyCell(node))
      hints.push(Decoration.widget(position + 1, hint, { key: "hint", side: -1 }));
    return !node.isTextblock;
  });
  return DecorationSet.create(doc, hints);
}

/** Shows a placeholder in each new header cell that is still empty. */
export function headerHintPlugin(): Plugin {
  return new Plugin({ props: { decorations: headerHints } });
}
