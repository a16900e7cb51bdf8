import type { Node, ResolvedPos } from "prosemirror-model";
import {
  type Command,
  type EditorState,
  NodeSelection,
  TextSelection,
  type Transaction,
} from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { askForAttachment } from "../attachment-dialog.ts";
import type { BodyAttachment } from "../upload.ts";
import {
  closestNode,
  insertBlockAndContinue,
  isEmptyParagraph,
  isFigure,
  leaveBlockCommand,
  type PlacedNode,
  startParagraphAt,
} from "./blocks.ts";
import { editorSchema } from "./schema.ts";

const { nodes, marks } = editorSchema;

const isCaption = (node: Node): boolean => node.attrs.tag === "figcaption";

function captionNode(text: string): Node {
  return nodes.container.create({ tag: "figcaption" }, nodes.paragraph.create(null, editorSchema.text(text)));
}

function figureNode(image: Node, caption: string): Node {
  return nodes.container.create({ tag: "figure" }, [
    nodes.paragraph.create(null, image),
    captionNode(caption),
  ]);
}

/** The figure around a position, if it holds one picture and at most a caption. */
function pictureFigure($at: ResolvedPos): PlacedNode | undefined {
  const figure = closestNode($at, isFigure);
  const [line, more] = figure?.node.children.filter((child) => !isCaption(child)) ?? [];
  return !more && line?.childCount === 1 && line.firstChild?.type === nodes.image ? figure : undefined;
}

function childOf({ node, position }: PlacedNode, test: (child: Node) => boolean): PlacedNode | undefined {
  let found: PlacedNode | undefined;
  node.forEach((child, offset) => {
    if (test(child)) found ??= { node: child, position: position + 1 + offset };
  });
  return found;
}

/** The picture that is selected, or in whose figure the cursor is. */
export function selectedPicture({ selection }: EditorState): PlacedNode | undefined {
  if (selection instanceof NodeSelection && selection.node.type === nodes.image)
    return { node: selection.node, position: selection.from };
  const figure = pictureFigure(selection.$from);
  const line = figure && childOf(figure, (child) => !isCaption(child));
  return line && childOf(line, () => true);
}

/** A caption's text. Undefined if it has links or other markup, which a text field would lose. */
function plainCaption(caption: Node | undefined): string | undefined {
  const isPlain = (node: Node) => node.isText && node.marks.every(({ type }) => type === marks.spelling);
  if (!caption) return "";
  return caption.childCount === 1 && caption.firstChild?.children.every(isPlain)
    ? caption.textContent
    : undefined;
}

function setCaption(tr: Transaction, { node: image, position }: PlacedNode, text: string): void {
  const figure = pictureFigure(tr.doc.resolve(position));
  const caption = figure && childOf(figure, isCaption);
  if (caption && text === "") tr.delete(caption.position, caption.position + caption.node.nodeSize);
  else if (caption) tr.insertText(text, caption.position + 2, caption.position + caption.node.nodeSize - 2);
  else if (figure) tr.insert(figure.position + figure.node.nodeSize - 1, captionNode(text));
  else {
    tr.delete(position, position + 1).setSelection(TextSelection.create(tr.doc, position));
    insertBlockAndContinue(tr, figureNode(image, text));
  }
}

export function insertAttachment(view: EditorView, { url, text, isImage, caption }: BodyAttachment): void {
  const { tr, selection } = view.state;
  const { from, to, $to } = selection;
  const link = marks.a.create({ href: url });
  const node = isImage ? nodes.image.create({ src: url, alt: text }) : editorSchema.text(text, [link]);
  if (isImage && caption) insertBlockAndContinue(tr, figureNode(node, caption));
  else if (!isImage && selection instanceof TextSelection && from < to) tr.addMark(from, to, link);
  else if (pictureFigure($to)) insertBlockAndContinue(tr, nodes.paragraph.create(null, node));
  // Insert after the selection, so that an upload does not replace it.
  else tr.replaceRangeWith(to, to, node);
  view.dispatch(tr.scrollIntoView());
}

async function askForChanges(view: EditorView, { node, position }: PlacedNode): Promise<void> {
  const figure = pictureFigure(view.state.doc.resolve(position));
  const caption = plainCaption(figure && childOf(figure, isCaption)?.node);
  const { src, alt } = node.attrs;
  const answer = await askForAttachment({ current: { url: src, text: alt ?? "" }, caption });
  view.focus();
  const { tr, doc } = view.state;
  if (!answer || doc.nodeAt(position) !== node) return;
  const attrs = { ...node.attrs, src: answer.url, alt: answer.text === (alt ?? "") ? alt : answer.text };
  const image = nodes.image.create(attrs, null, node.marks);
  tr.setNodeMarkup(position, null, attrs);
  if (caption !== undefined && answer.caption !== caption.trim())
    setCaption(tr, { node: image, position }, answer.caption ?? "");
  view.dispatch(tr);
}

export const editPicture: Command = (state, dispatch, view) => {
  const picture = selectedPicture(state);
  if (picture && dispatch && view) askForChanges(view, picture);
  return !!picture;
};

/** Deletes the picture, and its caption with it. */
export const removePicture: Command = (state, dispatch) => {
  const picture = selectedPicture(state);
  if (!picture) return false;
  const figure = pictureFigure(state.doc.resolve(picture.position));
  const { node, position } = figure ?? picture;
  const tr = state.tr.delete(position, position + node.nodeSize);
  const isInGallery = isFigure(tr.doc.resolve(position).parent);
  dispatch?.(figure && !isInGallery ? startParagraphAt(tr, position) : tr);
  return true;
};

/** Before a cut or a copy, widens the selection of a picture to its figure, so that the caption goes along. */
export function selectWholeFigure({ state, dispatch }: EditorView): void {
  const { selection, doc, tr } = state;
  const figure =
    selection instanceof NodeSelection && selection.node.isInline && pictureFigure(selection.$from);
  if (figure) dispatch(tr.setSelection(NodeSelection.create(doc, figure.position)));
}

/** For Backspace (-1) and Delete (1), which would otherwise leave a caption without its picture. */
export function deleteInFigure(direction: -1 | 1): Command {
  return (state, dispatch) => {
    const { $from, empty } = state.selection;
    const figure = pictureFigure($from);
    const caption = figure && closestNode($from, isCaption);
    if (caption?.node.children.every(isEmptyParagraph)) {
      dispatch?.(state.tr.delete(caption.position, caption.position + caption.node.nodeSize));
      return true;
    }
    const isTarget = !empty || (direction < 0 ? $from.nodeBefore : $from.nodeAfter);
    return (
      !!figure &&
      !caption &&
      !!isTarget &&
      state.selection.to <= $from.end() &&
      removePicture(state, dispatch)
    );
  };
}

/** Enter at the end of a caption, or beside a figure's picture, goes on below the figure. */
export const leaveFigure: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  const isAtEnd = $from.pos === $from.end() && closestNode($from, isCaption);
  const isBesidePicture = pictureFigure($from) && !closestNode($from, isCaption);
  return empty && !!(isAtEnd || isBesidePicture) && leaveBlockCommand(state, dispatch);
};
