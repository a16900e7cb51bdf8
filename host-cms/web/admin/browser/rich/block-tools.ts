// The small toolbar above the table, picture or code block that the cursor is in.
import { type EditorState, Plugin } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { createDomElement } from "../dom.ts";
import { closestNode, type PlacedNode } from "./blocks.ts";
import { COMMON_LANGUAGES } from "./code-language.ts";
import { editPicture, removePicture, selectedPicture } from "./pictures.ts";
import { editorSchema } from "./schema.ts";
import { addCells, hasHeaderRow, removeCells, removeTable, toggleHeaderRow } from "./tables.ts";
import { addToolbarKeys, focusToolbar, type Tool, toolButton } from "./tool-buttons.ts";

const { nodes } = editorSchema;

type Kind = "Table" | "Picture" | "Code block";
type Controls = { elements: HTMLElement[]; update(block: PlacedNode): void };

/** A string is the heading of the buttons after it. */
const TABLE_TOOLS: (Tool | string)[] = [
  "Row",
  ["Add a row above", "rowAbove", addCells("top")],
  ["Add a row below", "rowBelow", addCells("bottom")],
  ["Delete the row", "removeRow", removeCells("rows")],
  "Column",
  ["Add a column before", "columnBefore", addCells("left")],
  ["Add a column after", "columnAfter", addCells("right")],
  ["Delete the column", "removeColumn", removeCells("columns")],
  ["Header row", undefined, toggleHeaderRow, hasHeaderRow],
  ["Delete the table", "trash", removeTable],
];
const PICTURE_TOOLS: Tool[] = [
  ["Edit the picture", undefined, editPicture],
  ["Delete the picture", "trash", removePicture],
];

function currentBlock(state: EditorState): (PlacedNode & { kind: Kind }) | undefined {
  const picture = selectedPicture(state);
  if (picture) return { ...picture, kind: "Picture" };
  const block = closestNode(
    state.selection.$head,
    ({ type }) => type === nodes.table || type === nodes.codeBlock,
  );
  return block && { ...block, kind: block.node.type === nodes.table ? "Table" : "Code block" };
}

function buttonControls(tools: (Tool | string)[], view: EditorView): Controls {
  const parts = tools.map((tool) =>
    typeof tool === "string"
      ? { button: createDomElement("span", { ariaHidden: "true" }, tool) }
      : toolButton(tool, view),
  );
  return {
    elements: parts.map(({ button }) => button),
    update() {
      for (const part of parts) if ("update" in part) part.update();
    },
  };
}

function languageControls(view: EditorView): Controls {
  const input = createDomElement("input", { placeholder: "None", spellcheck: false, autocapitalize: "none" });
  const options = COMMON_LANGUAGES.map((value) => createDomElement("option", { value }));
  const list = createDomElement("datalist", { id: "code-languages" }, ...options);
  input.setAttribute("list", list.id);
  input.addEventListener("input", () => {
    const block = currentBlock(view.state);
    // A space would start another class.
    const language = input.value.trim().replace(/\s+/g, "-");
    if (block) view.dispatch(view.state.tr.setNodeAttribute(block.position, "language", language));
  });
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    // Enter would save the page.
    event.preventDefault();
    view.focus();
  });
  return {
    elements: [createDomElement("label", {}, "Code language", input), list],
    update({ node }) {
      if (document.activeElement !== input) input.value = node.attrs.language;
    },
  };
}

/** The bars at the top of the window wrap on narrow screens, and not all of them stay there. */
function stickyBarsHeight(): number {
  return [...document.querySelectorAll<HTMLElement>(".editor-bar, .body-bar")]
    .filter((bar) => getComputedStyle(bar).position === "sticky")
    .reduce((sum, bar) => sum + bar.offsetHeight, 0);
}

class BlockTools {
  readonly bar = createDomElement("div", { role: "toolbar" });
  /** As tall as the block, so that the bar can stick to the top of the window while a long table scrolls by. */
  readonly #track = createDomElement("div", { className: "block-tools", hidden: true }, this.bar);
  readonly #view: EditorView;
  readonly #resizes = new ResizeObserver(() => this.update());
  #kind: Kind | undefined;
  #controls: Controls | undefined;

  constructor(view: EditorView) {
    this.#view = view;
    view.dom.before(this.#track);
    this.#resizes.observe(view.dom);
    // A click between the buttons must not take the focus from the text, which would hide the bar.
    this.bar.onmousedown = (event) => event.target instanceof HTMLInputElement || event.preventDefault();
  }

  update(): void {
    const block = currentBlock(this.#view.state);
    if (block?.kind !== this.#kind) this.#showControls(block?.kind);
    const element = block && this.#view.nodeDOM(block.position);
    if (!block || !(element instanceof HTMLElement)) return;
    this.#controls?.update(block);
    const { top, height } = element.getBoundingClientRect();
    const areaTop = this.#track.parentElement?.getBoundingClientRect().top ?? 0;
    this.bar.style.top = `${stickyBarsHeight() + 4}px`;
    const room = this.bar.offsetHeight + 4;
    Object.assign(this.#track.style, { top: `${top - areaTop - room}px`, height: `${height + room}px` });
  }

  destroy(): void {
    this.#resizes.disconnect();
    this.#track.remove();
  }

  #showControls(kind: Kind | undefined): void {
    const view = this.#view;
    this.#kind = kind;
    this.#controls =
      kind &&
      (kind === "Code block"
        ? languageControls(view)
        : buttonControls(kind === "Table" ? TABLE_TOOLS : PICTURE_TOOLS, view));
    this.bar.replaceChildren(...(this.#controls?.elements ?? []));
    this.bar.ariaLabel = kind ? `${kind} tools` : null;
    this.#track.hidden = !kind;
    addToolbarKeys(this.bar, view);
  }
}

/** Escape in the block moves the focus to its tools, since Tab has another job in a table. */
export function blockToolsPlugin(): Plugin {
  let tools: BlockTools | undefined;
  return new Plugin({
    view(view) {
      tools = new BlockTools(view);
      return tools;
    },
    props: {
      handleKeyDown: ({ state }, { key }) =>
        key === "Escape" && !!tools && !!currentBlock(state) && focusToolbar(tools.bar),
    },
  });
}
