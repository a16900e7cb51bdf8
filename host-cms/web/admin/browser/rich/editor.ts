import { GapCursor } from "prosemirror-gapcursor";
import { history } from "prosemirror-history";
import { EditorState, NodeSelection, Selection, TextSelection } from "prosemirror-state";
import { EditorView } from "prosemirror-view";
import { type BodyAttachment, pastedFiles, uploadFiles } from "../upload.ts";
import { blockToolsPlugin } from "./block-tools.ts";
import { editSelectedElement, linkSelectedText } from "./commands.ts";
import { keyboardPlugins } from "./keys.ts";
import { pastePlugin } from "./pasting.ts";
import { insertAttachment, selectWholeFigure } from "./pictures.ts";
import { readEditorDocument } from "./read.ts";
import { headerHintPlugin } from "./table-plugins.ts";
import { toolbarPlugin } from "./toolbar.ts";
import { videoPlugin } from "./videos.ts";
import { writeEditorDocument } from "./write.ts";

/** A rich-text view of HTML source. `onChange` gets the new source after each edit by the user. */
export class RichTextEditor {
  readonly #view: EditorView;
  #source: string | undefined;

  constructor(container: HTMLElement, tools: HTMLElement, onChange: (source: string) => void) {
    const plugins = [
      videoPlugin(),
      ...keyboardPlugins(),
      history(),
      pastePlugin(),
      headerHintPlugin(),
      toolbarPlugin(tools),
      blockToolsPlugin(),
    ];
    this.#view = new EditorView(container, {
      state: EditorState.create({ doc: readEditorDocument(""), plugins }),
      attributes: { class: "prose", role: "textbox", "aria-multiline": "true", "aria-label": "Body" },
      // Room for the bars that stay at the top of the window.
      scrollMargin: { top: 140, bottom: 60, left: 0, right: 0 },
      scrollThreshold: { top: 120, bottom: 20, left: 0, right: 0 },
      dispatchTransaction: (tr) => {
        this.#view.updateState(this.#view.state.apply(tr));
        if (!tr.docChanged) return;
        this.#source = writeEditorDocument(this.#view.state.doc);
        onChange(this.#source);
      },
      handleDOMEvents: {
        // Browsers follow a link around a picture even in editable text, which would leave the page.
        click: (_view, event) => event.preventDefault(),
        cut: selectWholeFigure,
        copy: selectWholeFigure,
      },
      handleDoubleClickOn: (view, _at, node, position, _event, direct) => {
        if (!direct || !node.isAtom || !NodeSelection.isSelectable(node)) return false;
        view.dispatch(view.state.tr.setSelection(NodeSelection.create(view.state.doc, position)));
        return editSelectedElement(view.state, view.dispatch, view);
      },
      handlePaste: (view, event) =>
        linkSelectedText(view, event.clipboardData?.getData("text/plain").trim() ?? "") ||
        this.#uploadFiles(pastedFiles(event)),
      handleDrop: (view, { dataTransfer, clientX: left, clientY: top }) => {
        if (view.dragging || !dataTransfer?.files.length) return false;
        const at = view.state.doc.resolve(view.posAtCoords({ left, top })?.pos ?? view.state.selection.to);
        view.dispatch(view.state.tr.setSelection(TextSelection.near(at)));
        return this.#uploadFiles([...dataTransfer.files]);
      },
    });
  }

  /** Shows `source`. If that is what it shows already, the cursor and the undo history stay. */
  show(source: string): void {
    if (source === this.#source) return;
    this.#source = source;
    const { plugins, selection } = this.#view.state;
    const doc = readEditorDocument(source);
    const at = doc.resolve(Math.min(selection.head, doc.content.size));
    // Put the cursor in text. If raw HTML were selected, the first key pressed would replace it.
    const near =
      Selection.findFrom(at, 1, true) ??
      Selection.findFrom(at, -1, true) ??
      new GapCursor(doc.resolve(doc.content.size));
    this.#view.updateState(EditorState.create({ doc, plugins, selection: near }));
  }

  attach(attachment: BodyAttachment): void {
    insertAttachment(this.#view, attachment);
  }

  focus(): void {
    this.#view.focus();
  }

  #uploadFiles(files: File[]): boolean {
    return uploadFiles(files, (attachment) => this.attach(attachment));
  }
}
