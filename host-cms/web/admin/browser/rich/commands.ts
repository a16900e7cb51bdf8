import { lift, setBlockType, wrapIn } from "prosemirror-commands";
import type { Node, NodeType } from "prosemirror-model";
import { liftListItem, wrapInList } from "prosemirror-schema-list";
import {
  type Command,
  type EditorState,
  NodeSelection,
  Selection,
  type Transaction,
} from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { askInDialog } from "../dialog.ts";
import { askForLink } from "../link-dialog.ts";
import { isWebUrl } from "../link-url.ts";
import { COMMON_LANGUAGES } from "./code-language.ts";
import { editPicture } from "./pictures.ts";
import { editorSchema } from "./schema.ts";

const { nodes, marks } = editorSchema;

export function isSelectionInBlock(
  { selection: { $from } }: EditorState,
  type: NodeType,
  tag?: string,
): boolean {
  return Array.from({ length: $from.depth }, (_, depth) => $from.node(depth + 1)).some(
    (node) => node.type === type && (tag === undefined || node.attrs.tag === tag),
  );
}

/** Changes the type of the selected blocks. Each keeps its classes and other attributes. */
export function changeBlockType(tr: Transaction, type: NodeType, tag?: string): Transaction {
  const { from, to } = tr.selection;
  return tr.setBlockType(from, to, type, ({ attrs }) => ({ origin: attrs.origin, tag }));
}

export function toggleBlock(type: NodeType, tag?: string): Command {
  return (state, dispatch) => {
    const isOn = isSelectionInBlock(state, type, tag);
    if (!isOn && !setBlockType(type, { tag })(state)) return false;
    dispatch?.(isOn ? changeBlockType(state.tr, nodes.paragraph) : changeBlockType(state.tr, type, tag));
    return true;
  };
}

export function toggleList(type: NodeType): Command {
  return (state, dispatch) => {
    const { $from, $to } = state.selection;
    const range = $from.blockRange($to, (node) => node.firstChild?.type === nodes.item);
    if (!range) return wrapInList(type)(state, dispatch);
    if (range.parent.type === type) return liftListItem(nodes.item)(state, dispatch);
    const { origin } = range.parent.attrs;
    dispatch?.(state.tr.setNodeMarkup($from.before(range.depth), type, { origin }));
    return true;
  };
}

export const toggleQuote: Command = (state, dispatch) =>
  (isSelectionInBlock(state, nodes.quote) ? lift : wrapIn(nodes.quote))(state, dispatch);

export function insertElement(type: NodeType): Command {
  return (state, dispatch) => {
    dispatch?.(state.tr.replaceSelectionWith(type.create()).scrollIntoView());
    return true;
  };
}

/** The link at the selection, with its whole extent. */
function linkAt({ selection: { $from, from, to, empty } }: EditorState) {
  const mark = marks.a.isInSet(((empty && $from.nodeBefore) || $from.nodeAfter)?.marks ?? []);
  const extent = { mark, from, to };
  $from.parent.forEach((child, offset) => {
    if (!mark?.isInSet(child.marks)) return;
    extent.from = Math.min(extent.from, $from.start() + offset);
    extent.to = Math.max(extent.to, $from.start() + offset + child.nodeSize);
  });
  return extent;
}

async function changeLink(view: EditorView): Promise<void> {
  const answer = await askForLink(linkAt(view.state).mark?.attrs.href);
  view.focus();
  if (!answer) return;
  const { mark, from, to } = linkAt(view.state);
  const { href, text } = answer;
  const link = marks.a.create({ ...mark?.attrs, href });
  const { tr } = view.state;
  if (href === "") view.dispatch(tr.removeMark(from, to, marks.a));
  else if (from === to) view.dispatch(tr.insert(from, editorSchema.text(text, [link])));
  else view.dispatch(tr.addMark(from, to, link));
}

/** Pasting a URL over selected words links them, unless they are a URL too. Returns true if it made a link. */
export function linkSelectedText({ state, dispatch }: EditorView, href: string): boolean {
  const { from, to, $from, $to } = state.selection;
  const words = state.doc.textBetween(from, to).trim();
  const [first, last] = [Selection.near($from).$from, Selection.near($to, -1).$to];
  const isPhrase = words !== "" && first.sameParent(last) && first.parent.type.allowsMarkType(marks.a);
  if (!isWebUrl(href) || !isPhrase || isWebUrl(words)) return false;
  dispatch(state.tr.addMark(from, to, marks.a.create({ href })));
  return true;
}

export const editLinkCommand: Command = (_state, dispatch, view) => {
  if (dispatch && view) changeLink(view);
  return true;
};

async function askForMarkup(view: EditorView, node: Node, position: number): Promise<void> {
  const answers = await askInDialog("Markup", "Apply", {
    source: { label: "HTML", kind: "source", value: node.attrs.source },
  });
  view.focus();
  if (answers && view.state.doc.nodeAt(position) === node)
    view.dispatch(view.state.tr.setNodeMarkup(position, null, { ...node.attrs, ...answers }));
}

/** Opens the dialog for a selected image or piece of kept markup. */
export const editSelectedElement: Command = (state, dispatch, view) => {
  const { selection } = state;
  if (!(selection instanceof NodeSelection)) return false;
  if (selection.node.type === nodes.image) return editPicture(state, dispatch, view);
  if (selection.node.type !== nodes.keptBlock && selection.node.type !== nodes.keptInline) return false;
  if (dispatch && view) askForMarkup(view, selection.node, selection.from);
  return true;
};

/** Enter after ```js, as typed in Markdown, makes that the language of the new code block. */
export const takeTypedLanguage: Command = (state, dispatch) => {
  const { $head } = state.selection;
  const { type, attrs, textContent } = $head.parent;
  const isFresh = type === nodes.codeBlock && !attrs.language && $head.pos === $head.end();
  if (!isFresh || !COMMON_LANGUAGES.includes(textContent)) return false;
  dispatch?.(
    state.tr.delete($head.start(), $head.end()).setNodeAttribute($head.before(), "language", textContent),
  );
  return true;
};
