import { isObject, isoTimestamp, type Node, type NodeInput } from "../../core/index.ts";
import { filePathForNode } from "../../format/index.ts";
import type { FileState } from "../archive/file-state.ts";
import {
  differingParts,
  inputFromContent,
  type NodeContent,
  pickNodeContent,
  sameContent,
  withVisibilityOf,
} from "../content.ts";
import type { SyncMode } from "../options.ts";
import type { EditedFile, NewFile, SyncFacts } from "../sync-facts.ts";
import { type ReadFileAction, reportNotReadAction, type SyncAction, writeFileAction } from "./action.ts";
import { mergeVersions } from "./merge.ts";
import { expectedFileRevision, isLaterRevision, isOutdatedCopy } from "./merge-base.ts";
import { saysPublishedButIsScheduled, withSafeSchedule } from "./plan-schedule.ts";
import type { SyncRules } from "./rules.ts";

type EditFacts = Pick<SyncFacts, "entry"> & { node: Node; file: FileState; edit: EditedFile };

/** Refuses a file whose alias another node has, unless that node is giving the alias up in this run. */
export function refuseTakenAlias(change: EditedFile | NewFile, rules: SyncRules): SyncAction | undefined {
  const { aliasOwner } = change;
  if (!aliasOwner || rules.leavingAlias.has(aliasOwner.uuid)) return undefined;
  const { alias } = change.kind === "new" ? change.input : change.content;
  const remedy = "Give the file another name or offprint.alias, or change that node's alias";
  return reportNotReadAction("unreadable", `the alias "${alias}" belongs to node ${aliasOwner.id}`, remedy);
}

function isFileNewer({ node, entry, file }: EditFacts, now: number): boolean {
  const modified = Date.parse(node.modified);
  // A node dated in the future would otherwise shut out every edit until then.
  return file.mtimeMs >= (modified > now ? (entry?.agreedAt ?? now) - 1000 : modified);
}

function modifiedTime(facts: EditFacts, now: number): string {
  const { node, file, edit } = facts;
  const isFromAnotherCms = isLaterRevision(edit.fileRevision, expectedFileRevision(facts));
  if (isFromAnotherCms && edit.page.modified) return edit.page.modified;
  // Use the file's own time, so that a second save made while this one is being read still counts as newer.
  return isoTimestamp(file.mtimeMs >= Date.parse(node.modified) && file.mtimeMs <= now ? file.mtimeMs : now);
}

function inputsFor({ node, edit }: EditFacts, content: NodeContent, modified: string): NodeInput[] {
  const formerAliases = [...node.formerAliases, ...edit.redirects];
  return [
    { ...inputFromContent(content, node), formerAliases, revision: edit.fileRevision ?? undefined, modified },
  ];
}

function describeEdit({ node, entry, edit }: EditFacts): string {
  if (node.trashed) return "the file of a node in the trash is back";
  const changed = differingParts(edit.mergeBase.base ?? node, edit.content);
  const parts = changed.filter((part) => part !== "alias" || !edit.moved);
  const edited = parts.length > 0 ? `edited (${parts.join(", ")})` : "edited";
  if (!edit.moved) return `the file was ${edited}`;
  return `the file was moved${entry ? ` from ${entry.displacedFrom ?? entry.file}` : ""}${parts.length > 0 ? ` and ${edited}` : ""}`;
}

function readOrReplace({ remedies }: SyncRules): string {
  return `Run ${remedies.syncAggressive} to read it, or ${remedies.export} to replace it and keep a copy`;
}

/** A connection's node carries the reason why it is one-way. */
function whyManaged({ fields: { connection } }: Node, managedBy: string): string {
  const name = /^connection:(.*)/.exec(managedBy)?.[1];
  if (name === undefined) return `${managedBy} keeps this node current`;
  const reason = isObject(connection) && typeof connection.oneWay === "string" && connection.oneWay;
  return `it comes from ${name}, and edits cannot go back${reason ? `, because ${reason}` : ""}`;
}

/** An edit that is not read is reported, until a save or an export replaces it and keeps a copy. */
function planUnreadEdit(facts: EditFacts, nodeSaved: boolean, rules: SyncRules): SyncAction {
  const { node, entry, edit } = facts;
  const { remedies } = rules;
  if (node.trashed) {
    const remedy = `Run ${remedies.restore} to bring it back, or remove the file`;
    return reportNotReadAction("new", `node ${node.id} is in the trash`, remedy);
  }
  if (edit.atFormerPath) {
    const remedy = `Run ${remedies.syncNewer} to merge it, or remove it`;
    return reportNotReadAction("new", `it is an old copy of ${entry?.file ?? filePathForNode(node)}`, remedy);
  }
  if (nodeSaved || rules.intent === "export")
    return writeFileAction(nodeSaved ? "the node was saved" : describeEdit(facts), { keepCopy: true });
  const state = edit.moved ? "moved" : "edited";
  if (node.managedBy) {
    const cause = `${describeEdit(facts)}, but ${whyManaged(node, node.managedBy)}`;
    const remedy = `Edit it there; ${remedies.export} replaces the file and keeps a copy`;
    return reportNotReadAction(state, cause, remedy);
  }
  if (isLaterRevision(edit.fileRevision, node.revision)) {
    const cause = `the file is at revision ${edit.fileRevision} and the database only at ${node.revision}`;
    return reportNotReadAction(state, cause, `Run ${remedies.restore} to bring the database up to date`);
  }
  return reportNotReadAction(state, `${describeEdit(facts)}, and the mode is passive`, readOrReplace(rules));
}

/** After a write, a connection saves the node again with its own fields renewed. That is nobody's edit. */
function isOnlyRenewedByConnection(base: NodeContent, node: NodeContent): boolean {
  const { connection } = node.fields;
  if (!isObject(connection)) return false;
  const renewed = ["connection", ...(Array.isArray(connection.fields) ? connection.fields : [])];
  const withoutRenewed = (content: NodeContent): NodeContent => ({
    ...content,
    fields: Object.fromEntries(Object.entries(content.fields).filter(([name]) => !renewed.includes(name))),
  });
  return sameContent(withoutRenewed(base), withoutRenewed(node));
}

function planBothChanged(
  facts: EditFacts,
  base: NodeContent,
  mode: SyncMode,
  rules: SyncRules,
): ReadFileAction {
  const { entry, edit } = facts;
  const { content: file, atFormerPath } = edit;
  // A node in the trash has given up its alias, so it comes back where its file is.
  const node = facts.node.trashed && !atFormerPath ? { ...facts.node, alias: file.alias } : facts.node;
  const versions = { base, cms: pickNodeContent(node), file };
  const reason = isOutdatedCopy(edit)
    ? "the file was saved from an outdated copy"
    : "both the node and the file changed";
  if (mode === "aggressive" && !isOnlyRenewedByConnection(base, node)) {
    // The file wins, except for an alias or a schedule that only the CMS changed, and a page that it unpublished.
    const alias = file.alias === base.alias ? node.alias : file.alias;
    const isUnpublished = node.status === "draft" && base.status === "published";
    const isRescheduled =
      node.publishAt !== base.publishAt && file.publishAt === base.publishAt && file.status === base.status;
    const content = withVisibilityOf(isUnpublished || isRescheduled ? node : file, { ...file, alias });
    const overlaps = differingParts(node, content);
    return {
      kind:
        atFormerPath || content.status !== file.status || content.publishAt !== file.publishAt
          ? "merge"
          : "read",
      reason,
      inputs: inputsFor(facts, content, modifiedTime(facts, rules.now)),
      conflict: overlaps.length > 0 ? { versions, overlaps, live: "file", merged: false } : undefined,
    };
  }
  const isJustSaved = rules.justSaved.has(node.uuid) && entry?.revision !== node.revision;
  const live = mode === "aggressive" || (!isJustSaved && isFileNewer(facts, rules.now)) ? "file" : "cms";
  const { content, overlaps } = mergeVersions(versions, live, edit.keyOf, edit.unfilteredOf);
  return {
    kind: sameContent(content, file) && !atFormerPath ? "read" : "merge",
    reason,
    inputs: inputsFor(facts, content, isoTimestamp(rules.now)),
    conflict: overlaps.length > 0 ? { versions, overlaps, live, merged: true } : undefined,
  };
}

function planByMode(facts: EditFacts, mode: SyncMode, rules: SyncRules): SyncAction {
  const { node, entry, edit } = facts;
  const { content, atFormerPath } = edit;
  const { base } = edit.mergeBase;
  const nodeSaved = entry ? entry.revision !== node.revision : base !== undefined && !sameContent(base, node);

  // First, the files that have changed but hold no edit.
  if (edit.dropped.length === 0 && edit.redirects.length === 0 && !atFormerPath && !node.trashed) {
    if (sameContent(content, node) && !saysPublishedButIsScheduled(edit)) {
      const isBehind = entry !== undefined && nodeSaved && edit.fileRevision !== node.revision;
      return isBehind ? writeFileAction("the node was saved") : { kind: "adopt" };
    }
    if (base && sameContent(content, base) && (nodeSaved || mode !== "passive")) {
      const reason = nodeSaved ? "the node was saved" : "the file is an outdated copy with no edit in it";
      return writeFileAction(reason, { keepCopy: edit.extracted });
    }
  }
  if (mode === "passive") return planUnreadEdit(facts, nodeSaved, rules);

  const refusal = refuseTakenAlias(edit, rules);
  if (refusal && (content.alias !== base?.alias || node.trashed)) return refusal;
  if (atFormerPath || (base && !sameContent(base, node)))
    return planBothChanged(facts, base ?? node, mode, rules);
  if (mode === "newer" && !edit.moved && !node.trashed && !isFileNewer(facts, rules.now)) {
    if (nodeSaved || rules.intent === "export") return planUnreadEdit(facts, nodeSaved, rules);
    const cause = `${describeEdit(facts)}, but its time is before its node was last saved`;
    return reportNotReadAction("edited", cause, readOrReplace(rules));
  }
  const inputs = inputsFor(facts, content, modifiedTime(facts, rules.now));
  return { kind: "read", reason: describeEdit(facts), inputs };
}

/** Decides what to do about a node's file that has changed. */
export function planEditedFile(facts: EditFacts, mode: SyncMode, rules: SyncRules): SyncAction {
  const action = planByMode(facts, mode, rules);
  if (!("inputs" in action)) return action;
  const { node, entry, edit } = facts;
  const { kind } = edit.mergeBase;
  // With no base, "published" may be an edit, or may be older than the change to a draft. In doubt, stay private.
  const staysDraft = kind === "origin-lost" && node.status === "draft" && edit.content.status === "published";
  const isOtherNodesFile = entry && ![undefined, node.uuid, entry.declaredUuid].includes(edit.page.uuid);
  const remarks = [
    kind === "origin-lost" &&
      edit.fileRevision !== null &&
      `it was saved from revision ${edit.fileRevision}, which the database no longer holds, so it could not be merged. Revision ${node.revision} keeps what it replaced.`,
    staysDraft &&
      `it may date from before node ${node.id} became a draft, so the node stays one. Publish it when it is ready.`,
    kind === "put-back" &&
      `it is an earlier version, and so undoes what was saved since. That stays as revision ${node.revision}.`,
    isOtherNodesFile &&
      `it is another page's file, put in place of this one's. What it replaced stays as revision ${node.revision}.`,
    node.trashed && `node ${node.id} was in the trash, and this file has brought it back.`,
  ].filter((remark) => typeof remark === "string");
  if (!staysDraft) return withSafeSchedule({ ...action, remarks }, node, edit);
  // A merge is written back, so the file will say "draft" too.
  const inputs = action.inputs.map((input) => ({ ...input, status: "draft" as const }));
  return { ...action, kind: "merge", inputs, remarks };
}
