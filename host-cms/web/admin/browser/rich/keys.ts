import { baseKeymap, chainCommands, exitCode, toggleMark } from "prosemirror-commands";
import { gapCursor } from "prosemirror-gapcursor";
import { redo, undo } from "prosemirror-history";
import { InputRule, inputRules, undoInputRule, wrappingInputRule } from "prosemirror-inputrules";
import { keymap } from "prosemirror-keymap";
import type { MarkType, NodeType } from "prosemirror-model";
import { liftListItem, sinkListItem, splitListItem } from "prosemirror-schema-list";
import type { Plugin } from "prosemirror-state";
import { goToNextCell } from "prosemirror-tables";
import { leaveBlockCommand, leaveLastBlock } from "./blocks.ts";
import {
  changeBlockType,
  editLinkCommand,
  editSelectedElement,
  insertElement,
  takeTypedLanguage,
} from "./commands.ts";
import { deleteInFigure, leaveFigure } from "./pictures.ts";
import { editorSchema } from "./schema.ts";
import { tablePlugin } from "./table-plugins.ts";
import { goToNextCellOrRow } from "./tables.ts";

const { nodes, marks } = editorSchema;

function blockRule(pattern: RegExp, type: NodeType, tagOf?: (typed: string) => string): InputRule {
  return new InputRule(pattern, ({ tr }, [typed], start, end) =>
    changeBlockType(tr.delete(start, end), type, tagOf?.(typed)),
  );
}

/** The pattern captures the opening sign, such as `**`, and the text. The last key typed is not in the document yet. */
function markRule(pattern: RegExp, type: MarkType): InputRule {
  return new InputRule(
    pattern,
    ({ tr, doc }, [, sign = "", text = ""], start, end) => {
      const [from, to] = [start + sign.length, start + sign.length + text.length];
      // An input method can bring several characters at once.
      if (to > end || doc.textBetween(start, from) !== sign) return null;
      return tr.addMark(from, to, type.create()).delete(to, end).delete(start, from).removeStoredMark(type);
    },
    { inCodeMark: false },
  );
}

const dividingRule = new InputRule(/^---$/, ({ tr, doc }, _typed, start, end) => {
  const place = doc.resolve(start);
  const index = place.index(-1);
  if (!place.node(-1).canReplaceWith(index, index, nodes.rule)) return null;
  return tr.delete(start, end).insert(place.before(), nodes.rule.create());
});

/** Outside tables Tab is left alone, so that it leads out of the editor. */
export function keyboardPlugins(): Plugin[] {
  const rules = [
    // The title is the page's h1, so one # makes an h2 as well.
    blockRule(/^#{1,6} $/, nodes.heading, (typed) => `h${Math.max(2, typed.length - 1)}`),
    blockRule(/^```$/, nodes.codeBlock),
    wrappingInputRule(/^[-*] $/, nodes.bullets),
    wrappingInputRule(/^1\. $/, nodes.numbers),
    wrappingInputRule(/^> $/, nodes.quote),
    dividingRule,
    markRule(/(?<=^|[\s(“"])(?<!`[^`]*)(\*\*)([^\s*`](?:[^*]*[^\s*])?)\*\*$/, marks.strong),
    markRule(/(?<=^|[\s(“"])(?<!`[^`]*)(\*)([^\s*`](?:[^*]*[^\s*])?)\*$/, marks.em),
    markRule(/(?<=^|[\s(“"])(`)([^\s`][^`]*)`$/, marks.code),
  ];
  return [
    inputRules({ rules }),
    keymap({
      "Mod-b": toggleMark(marks.strong),
      "Mod-i": toggleMark(marks.em),
      "Mod-e": toggleMark(marks.code),
      "Shift-Mod-x": toggleMark(marks.s),
      "Mod-.": toggleMark(marks.sup),
      "Mod-,": toggleMark(marks.sub),
      "Mod-k": editLinkCommand,
      "Mod-z": undo,
      "Mod-y": redo,
      "Shift-Mod-z": redo,
      "Mod-[": liftListItem(nodes.item),
      "Mod-]": sinkListItem(nodes.item),
      ArrowDown: leaveLastBlock,
      Tab: goToNextCellOrRow,
      "Shift-Tab": goToNextCell(-1),
      Backspace: chainCommands(undoInputRule, deleteInFigure(-1)),
      Delete: deleteInFigure(1),
      "Mod-Enter": leaveBlockCommand,
      Enter: chainCommands(editSelectedElement, takeTypedLanguage, leaveFigure, splitListItem(nodes.item)),
      "Shift-Enter": chainCommands(exitCode, insertElement(nodes.lineBreak)),
    }),
    // The gap cursor must see the arrow keys before the tables do.
    gapCursor(),
    tablePlugin(),
    keymap(baseKeymap),
  ];
}
