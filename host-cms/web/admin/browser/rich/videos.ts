// A video is a paragraph that holds only a link to it. The editor marks it, and loads nothing from the video's host.
import { isHistoryTransaction } from "prosemirror-history";
import type { Node } from "prosemirror-model";
import { type Command, type EditorState, Plugin, type Transaction } from "prosemirror-state";
import { Decoration, DecorationSet, type EditorView } from "prosemirror-view";
import { videoAt } from "../../../../../plugin/html/videos.ts";
import { askInDialog } from "../dialog.ts";
import { addMissingUrlScheme } from "../link-url.ts";
import { embeddedLink } from "../paste/embed-code.ts";
import { insertBlockAndContinue, startParagraphAt } from "./blocks.ts";
import { editorSchema } from "./schema.ts";

const { nodes, marks } = editorSchema;

/** As in the theme. In a list, a table or a caption, a link stays a link. */
const HOLDS_PLAYERS = /^(?:div|figure|section|article|main|blockquote|center|details)$/;

/** The address of the link that fills a paragraph. */
function onlyLink(node: Node): string | undefined {
  const parts = node.type === nodes.paragraph ? node.children.filter(({ text }) => text?.trim() !== "") : [];
  const link = marks.a.isInSet(parts[0]?.marks ?? []);
  return link && parts.every((part) => part.isText && link.isInSet(part.marks)) ? link.attrs.href : undefined;
}

function markVideos({ doc }: EditorState): DecorationSet {
  const found: Decoration[] = [];
  doc.descendants((node, position) => {
    const isBare =
      node.type === nodes.paragraph && node.childCount === 1 && !/\S\s+\S/.test(node.textContent);
    const video = videoAt(onlyLink(node) ?? (isBare ? node.textContent : ""));
    if (video)
      found.push(Decoration.node(position, position + node.nodeSize, { "data-video": video.service }));
    return HOLDS_PLAYERS.test(node.attrs.tag);
  });
  return DecorationSet.create(doc, found);
}

/** Links a video's address while it is typed on a line of its own, and keeps the link in step with the text. */
function linkTypedAddress(transactions: readonly Transaction[], old: EditorState, state: EditorState) {
  const { $head } = state.selection;
  const [line, before] = [$head.parent, old.selection.$head.parent];
  const isTyped = transactions.some((tr) => tr.docChanged && !isHistoryTransaction(tr));
  if (!isTyped || line.type !== nodes.paragraph || line.textContent === before.textContent) return null;
  const href = addMissingUrlScheme(line.textContent.trim());
  const isText = line.children.every(({ isText }) => isText);
  if (!isText || /\s/.test(href) || !videoAt(href) || onlyLink(line) === href) return null;
  return state.tr.addMark(
    $head.start(),
    $head.start() + line.textContent.trimEnd().length,
    marks.a.create({ href }),
  );
}

function insertLinkLine(view: EditorView, { href, text }: { href: string; text: string }): void {
  const line = nodes.paragraph.create(null, editorSchema.text(text, [marks.a.create({ href })]));
  const { tr } = view.state;
  const { $to } = tr.selection;
  // From a list or a table, it goes below that.
  let depth = 1;
  while (depth < $to.depth && HOLDS_PLAYERS.test($to.node(depth).attrs.tag)) depth++;
  if (depth < $to.depth) startParagraphAt(tr, $to.after(depth));
  view.dispatch(insertBlockAndContinue(tr, line));
}

/** A pasted embed code becomes a link on its own line. Returns true if it was one. */
function pasteEmbedCode(view: EditorView, { clipboardData }: ClipboardEvent): boolean {
  const link = embeddedLink(clipboardData?.getData("text/plain") ?? "");
  const { $from } = view.state.selection;
  if (!link || $from.parent.type.spec.code || marks.code.isInSet($from.marks())) return false;
  insertLinkLine(view, link);
  return true;
}

async function askForVideo(view: EditorView): Promise<void> {
  const hint = "From YouTube or Vimeo. Visitors get a player, which loads when they click it.";
  const linkOf = (typed: string) =>
    embeddedLink(typed) ?? { href: addMissingUrlScheme(typed.trim()), text: "" };
  const answers = await askInDialog(
    "Video",
    "Add",
    { url: { label: "Address or embed code", hint }, title: { label: "Title (optional)" } },
    {
      submit: ({ url }) => {
        if (!videoAt(linkOf(url).href))
          throw new Error(
            "That is not the address of a YouTube or Vimeo video. Copy it from the video's Share button.",
          );
      },
    },
  );
  view.focus();
  if (!answers) return;
  const { href, text } = linkOf(answers.url);
  insertLinkLine(view, { href, text: answers.title.trim() || text || href });
}

export const addVideo: Command = (_state, dispatch, view) => {
  if (dispatch && view) askForVideo(view);
  return true;
};

export function videoPlugin(): Plugin {
  return new Plugin<DecorationSet>({
    state: {
      init: (_config, state) => markVideos(state),
      apply: (tr, marked, _old, state) => (tr.docChanged ? markVideos(state) : marked),
    },
    props: {
      decorations(state) {
        return this.getState(state);
      },
      handlePaste: pasteEmbedCode,
    },
    appendTransaction: linkTypedAddress,
  });
}
