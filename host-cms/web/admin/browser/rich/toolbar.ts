import { toggleMark } from "prosemirror-commands";
import { redo, undo } from "prosemirror-history";
import { keydownHandler } from "prosemirror-keymap";
import type { MarkType, NodeType } from "prosemirror-model";
import { type EditorState, Plugin } from "prosemirror-state";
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
import { insertTable } from "./tables.ts";
import { addToolbarKeys, focusToolbar, type Tool, toolButton } from "./tool-buttons.ts";
import { addVideo } from "./videos.ts";

const { nodes, marks } = editorSchema;

const within = (type: NodeType, tag?: string) => (state: EditorState) => isSelectionInBlock(state, type, tag);

function markTool(label: string, icon: IconName, type: MarkType): Tool {
  const isOn = ({ selection: { empty, $from, from, to }, storedMarks, doc }: EditorState): boolean =>
    empty ? !!type.isInSet(storedMarks ?? $from.marks()) : doc.rangeHasMark(from, to, type);
  return [label, icon, toggleMark(type), isOn];
}

const TOOLS: Tool[] = [
  ["Undo", "undo", undo],
  ["Redo", "redo", redo],
  markTool("Bold", "bold", marks.strong),
  markTool("Italic", "italic", marks.em),
  markTool("Strikethrough", "strike", marks.s),
  markTool("Superscript", "sup", marks.sup),
  markTool("Subscript", "sub", marks.sub),
  markTool("Code", "code", marks.code),
  ["Link", "link", editLinkCommand],
  ["Heading", "heading", toggleBlock(nodes.heading, "h2"), within(nodes.heading, "h2")],
  ["Subheading", "subheading", toggleBlock(nodes.heading, "h3"), within(nodes.heading, "h3")],
  ["Bulleted list", "bullets", toggleList(nodes.bullets), within(nodes.bullets)],
  ["Numbered list", "numbers", toggleList(nodes.numbers), within(nodes.numbers)],
  ["Quotation", "quote", toggleQuote, within(nodes.quote)],
  ["Code block", "codeBlock", toggleBlock(nodes.codeBlock), within(nodes.codeBlock)],
  ["Dividing line", "rule", insertElement(nodes.rule)],
  ["Table", "table", insertTable],
  ["Video", "video", addVideo],
];

/** Alt+F10 moves the focus to the toolbar, as in other editors. */
export function toolbarPlugin(element: HTMLElement): Plugin {
  return new Plugin({
    props: { handleKeyDown: keydownHandler({ "Alt-F10": () => focusToolbar(element) }) },
    view(view) {
      const buttons = TOOLS.map((tool) => toolButton(tool, view));
      element.replaceChildren(...buttons.map(({ button }) => button));
      addToolbarKeys(element, view);
      const update = (): void => {
        for (const button of buttons) button.update();
      };
      update();
      return { update };
    },
  });
}
