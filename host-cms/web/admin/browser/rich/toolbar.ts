import { toggleMark } from "prosemirror-commands";
import { redo, undo } from "prosemirror-history";
import type { MarkType, NodeType } from "prosemirror-model";
import { type Command, type EditorState, Plugin } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { iconButton } from "../dom.ts";
import type { IconName } from "../icons.ts";
import {
  editLinkCommand,
  insertElement,
  isSelectionInBlock,
  toggleBlock,
  toggleList,
  toggleQuote,
} from "./commands.ts";
import { editorSchema } from "./schema.ts";

const { nodes, marks } = editorSchema;

type Tool = [label: string, icon: IconName, run: Command, isOn?: (state: EditorState) => boolean];

const within = (type: NodeType, tag?: string) => (state: EditorState) => isSelectionInBlock(state, type, tag);

function markTool(label: string, icon: IconName, type: MarkType): Tool {
  const isOn = ({ selection: { empty, $from, from, to }, storedMarks, doc }: EditorState): boolean =>
    empty ? !!type.isInSet(storedMarks ?? $from.marks()) : doc.rangeHasMark(from, to, type);
  return [label, icon, toggleMark(type), isOn];
}

const TOOLS: Tool[] = [
  markTool("Bold", "bold", marks.strong),
  markTool("Italic", "italic", marks.em),
  markTool("Code", "code", marks.code),
  ["Link", "link", editLinkCommand],
  ["Heading", "heading", toggleBlock(nodes.heading, "h2"), within(nodes.heading, "h2")],
  ["Subheading", "subheading", toggleBlock(nodes.heading, "h3"), within(nodes.heading, "h3")],
  ["Bulleted list", "bullets", toggleList(nodes.bullets), within(nodes.bullets)],
  ["Numbered list", "numbers", toggleList(nodes.numbers), within(nodes.numbers)],
  ["Quotation", "quote", toggleQuote, within(nodes.quote)],
  ["Code block", "codeBlock", toggleBlock(nodes.codeBlock), within(nodes.codeBlock)],
  ["Dividing line", "rule", insertElement(nodes.rule)],
  ["Undo", "undo", undo],
  ["Redo", "redo", redo],
];

/** The toolbar is one tab stop, and the arrow keys move within it. */
function moveFocus(buttons: HTMLButtonElement[], event: KeyboardEvent): void {
  const at = buttons.indexOf(event.target as HTMLButtonElement);
  const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % buttons.length, Home: 0, End: -1 }[event.key];
  const next = to === undefined ? undefined : buttons.at(to);
  if (!next) return;
  event.preventDefault();
  for (const button of buttons) button.tabIndex = button === next ? 0 : -1;
  next.focus();
}

function buttonFor([label, name, run]: Tool, view: EditorView, tabIndex: number): HTMLButtonElement {
  const button = Object.assign(iconButton(label, name), { tabIndex });
  button.addEventListener("mousedown", (event) => event.preventDefault());
  button.addEventListener("click", () => {
    view.focus();
    run(view.state, view.dispatch, view);
  });
  return button;
}

export function toolbarPlugin(element: HTMLElement): Plugin {
  return new Plugin({
    view(view) {
      const buttons = TOOLS.map((tool, index) => buttonFor(tool, view, index === 0 ? 0 : -1));
      element.replaceChildren(...buttons);
      element.onkeydown = (event) => moveFocus(buttons, event);
      const update = (): void => {
        for (const [index, [, , run, isOn]] of TOOLS.entries()) {
          buttons[index]?.setAttribute("aria-disabled", String(!run(view.state)));
          if (isOn) buttons[index]?.setAttribute("aria-pressed", String(isOn(view.state)));
        }
      };
      update();
      return { update };
    },
  });
}
