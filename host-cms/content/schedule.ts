/** The rules of `publishAt`, which hold for every save, wherever it comes from. */
import { isFuture } from "../../plugin/core/index.ts";
import { remoteLinkOf } from "../../plugin/hosts/index.ts";
import type { Node, NodeInput, Origin, Sql } from "../../plugin/index.ts";
import { hadValueBefore, selectFirstSaveInCms } from "../database/index.ts";

/** A new node's date and its first revision's are taken moments apart. */
const SAME_SAVE_MS = 5000;

/** Whether an import says that the page is a plain draft, or a connection that its post has been restricted. */
function isWithdrawnBySource(before: Node, input: NodeInput, origin: Origin): boolean {
  if (origin === "import") return input.status === "draft" && !input.publishAt;
  if (origin !== "connection" || !input.fields) return false;
  return !!remoteLinkOf({ ...before, fields: input.fields })?.restricted && !remoteLinkOf(before)?.restricted;
}

/**
 * The input, changed so that only a draft has a `publishAt`, a node with one in the future is never public, and a
 * time that has passed cannot publish a node that was taken down. `before` is absent for a new node.
 */
export async function withScheduleRules(
  sql: Sql,
  before: Node | undefined,
  input: NodeInput,
  origin: Origin,
): Promise<NodeInput> {
  const { publishAt = before?.publishAt, status = before?.status ?? "published" } = input;
  if (!publishAt) return input;
  if (input.publishAt && isFuture(publishAt)) return { ...input, status: "draft" };
  const unscheduled = { ...input, publishAt: null };
  if (status === "published" || (before && isWithdrawnBySource(before, input, origin))) return unscheduled;
  if (!before || isFuture(publishAt)) return input;
  if (before.trashed) return unscheduled;
  if (publishAt === before.publishAt) return input;
  // That schedule was carried out or cancelled. An import that still has it must undo neither.
  if (await hadValueBefore(sql, before.id, "publishAt", publishAt))
    return origin === "import" ? { ...unscheduled, status: before.status } : unscheduled;
  return before.status === "published" ? unscheduled : input;
}

/**
 * The date for a draft that is published at `time`. If nobody chose its date and it has never been public, that is
 * `time`, so that a post begun weeks ago does not appear far down the lists and the feed.
 */
export async function dateOnPublishing(sql: Sql, draft: Node, time: string): Promise<string> {
  const firstSave = await selectFirstSaveInCms(sql, draft);
  const isAutomatic = firstSave && Math.abs(Date.parse(firstSave) - Date.parse(draft.created)) < SAME_SAVE_MS;
  if (!isAutomatic || time < draft.created) return draft.created;
  return (await hadValueBefore(sql, draft.id, "status", "published")) ? draft.created : time;
}
