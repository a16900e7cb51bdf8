import { type Node, Slice } from "prosemirror-model";
import { Plugin } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { cleanPastedHtml } from "../paste/clean-html.ts";
import { showFailure, showSaveStatus } from "../status-line.ts";
import { uploadFile } from "../upload.ts";
import { closestNode } from "./blocks.ts";
import { editorSchema } from "./schema.ts";

const { nodes } = editorSchema;

/** Google Docs and LibreOffice put a picture's bytes in its address. This stores it as an upload instead. */
async function uploadEmbedded(view: EditorView, src: string): Promise<void> {
  const [, type, suffix, data] = /^data:(image\/(png|jpeg|gif|webp|avif));base64,(.*)/s.exec(src) ?? [];
  if (!data) return;
  const bytes = Uint8Array.from(atob(data), (character) => character.charCodeAt(0));
  const { url } = await uploadFile(new File([bytes], `picture.${suffix}`, { type }));
  const { tr, doc } = view.state;
  doc.descendants((node, position) => {
    if (node.attrs.src === src) tr.setNodeAttribute(position, "src", url);
  });
  view.dispatch(tr.setMeta("addToHistory", false));
}

async function uploadAllEmbedded(view: EditorView, { content }: Slice): Promise<void> {
  const sources = new Set<string>();
  content.descendants(({ type, attrs }) => {
    if (type === nodes.image) sources.add(attrs.src);
  });
  for (const src of sources)
    await uploadEmbedded(view, src).catch((error) =>
      showFailure("A pasted picture was not uploaded.", error),
    );
}

/** A list or heading at the start of a longer paste stays one, instead of joining the line that the cursor is on. */
function keepFirstBlock(slice: Slice, { state }: EditorView): Slice {
  const first = slice.content.firstChild;
  const isList = (node: Node | null) => node?.type === nodes.bullets || node?.type === nodes.numbers;
  const isLonger = slice.content.childCount > 1 || (isList(first) && first?.childCount !== 1);
  const isClosed =
    first?.type === nodes.heading || (isList(first) && !closestNode(state.selection.$from, isList));
  return isLonger && isClosed ? new Slice(slice.content, 0, slice.openEnd) : slice;
}

function reportLeftOut(count: number): void {
  const what =
    count === 1 ? "A picture was not pasted. Copy it" : `${count} pictures were not pasted. Copy each`;
  if (count > 0) showSaveStatus("warn", `${what} by itself.`);
}

/** Cleans what is pasted from other programs. What was copied in the editor needs no cleaning. */
export function pastePlugin(): Plugin {
  let foreign: { picturesLeftOut: number } | undefined;
  return new Plugin({
    props: {
      transformPastedHTML(html) {
        const cleaned = html.includes(" data-pm-slice=") ? undefined : cleanPastedHtml(html);
        foreign = cleaned;
        return cleaned?.html ?? html;
      },
      transformPasted(slice, view) {
        if (!foreign) return slice;
        const { picturesLeftOut } = foreign;
        foreign = undefined;
        // The slice is in the document once this event has been handled.
        setTimeout(() => uploadAllEmbedded(view, slice).then(() => reportLeftOut(picturesLeftOut)));
        return keepFirstBlock(slice, view);
      },
    },
  });
}
