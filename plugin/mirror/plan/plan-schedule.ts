/** Keeps a file from publishing a node by a schedule that is out of date. */
import { isFuture, type Node, type NodeInput } from "../../core/index.ts";
import type { EditedFile, NewFile } from "../sync-facts.ts";
import type { ReadFileAction } from "./action.ts";

/** Such a file says what its node will not, and so is written again once it has been read. */
export function saysPublishedButIsScheduled(change: EditedFile | NewFile): boolean {
  const { publishAt } = change.kind === "new" ? change.input : change.content;
  return !!publishAt && change.page.status === "published";
}

function isOutdatedSchedule(node: Node, { mergeBase }: EditedFile, publishAt: string): boolean {
  if (node.trashed && !isFuture(publishAt)) return true;
  if (publishAt === node.publishAt) return false;
  if (mergeBase.kind === "origin-lost") return true;
  return !isFuture(publishAt) && (mergeBase.kind === "put-back" || node.status === "published");
}

/** The action without a schedule that may have been carried out or cancelled since the file's version. */
export function withSafeSchedule(action: ReadFileAction, node: Node, edit: EditedFile): ReadFileAction {
  const publishAt = action.inputs.at(-1)?.publishAt;
  if (!publishAt) return action;
  if (!isOutdatedSchedule(node, edit, publishAt))
    return saysPublishedButIsScheduled(edit) ? { ...action, kind: "merge" } : action;
  // A version from before the node was published on schedule is no wish to take it down.
  const staysPublic = node.status === "published" && !node.trashed && !isFuture(publishAt);
  const kept: NodeInput = { status: staysPublic ? "published" : "draft", publishAt: null };
  const remark = `its DCTERMS.available is out of date, so node ${node.id} ${staysPublic ? "stays published" : "is a draft that is not scheduled"}.`;
  const inputs = action.inputs.map((input) => ({ ...input, ...kept }));
  return { ...action, kind: "merge", inputs, remarks: [...(action.remarks ?? []), remark] };
}
