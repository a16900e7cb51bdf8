import { type Node, type NodeInput, timestamp } from "../../core/index.ts";
import { fileFor } from "../../format/index.ts";
import type { FileState } from "../archive/file-state.ts";
import { contentOf, differingParts, type NodeContent, sameContent } from "../content.ts";
import type { ConflictDetails } from "../ledger/conflicts.ts";
import type { LedgerEntry } from "../ledger/entries.ts";
import type { SyncMode } from "../options.ts";
import type { EditedFile, NewFile } from "../sync-facts.ts";
import { report, type SyncAction, type SyncRules } from "./action.ts";
import { mergeVersions } from "./merge.ts";

interface Edited {
  node: Node;
  entry: LedgerEntry | undefined;
  file: FileState;
  edit: EditedFile;
}

const READ_OR_REPLACE =
  'Run "offprint sync --mode aggressive" to read it, or "offprint export" to replace it and keep a copy.';

export function refuseRival(
  { aliasOwner }: EditedFile | NewFile,
  alias: string | null,
  rules: SyncRules,
): SyncAction | undefined {
  if (!aliasOwner || rules.leaving.has(aliasOwner.uuid)) return undefined;
  return report(
    "unreadable",
    `not read: the alias "${alias}" belongs to node ${aliasOwner.id}. Give the file another name or offprint.alias, or change that node's alias.`,
  );
}

function isFileLater({ node, entry, file }: Edited, { now, justSaved }: SyncRules): boolean {
  if (justSaved.has(node.uuid) && entry?.revision !== node.revision) return false;
  const modified = Date.parse(node.modified);
  // A node dated in the future would otherwise shut out every edit until then.
  return file.mtimeMs >= (modified > now ? (entry?.agreedAt ?? now) - 1000 : modified);
}

function modifiedBy({ node, entry, file, edit }: Edited, now: number): string {
  const savedByAnotherCms = edit.stamp > (entry?.stamp ?? node.revision);
  if (savedByAnotherCms && edit.page.modified) return edit.page.modified;
  // The file's own time, so that a second save made while this one is being read is still later.
  return timestamp(file.mtimeMs >= Date.parse(node.modified) && file.mtimeMs <= now ? file.mtimeMs : now);
}

function inputFor(facts: Edited, content: NodeContent, now: number): NodeInput {
  const { node, edit } = facts;
  const formerAliases = [...node.formerAliases, ...edit.redirects];
  return {
    ...content,
    uuid: node.uuid,
    formerAliases,
    revision: edit.stamp || undefined,
    modified: modifiedBy(facts, now),
  };
}

function describe({ node, entry, edit }: Edited): string {
  if (node.trashed) return "the file of a node in the trash is back";
  const parts = differingParts(edit.base ?? node, edit.content).filter(
    (part) => part !== "alias" || !edit.moved,
  );
  const edited = parts.length > 0 ? `edited (${parts.join(", ")})` : "edited";
  if (!edit.moved) return `the file was ${edited}`;
  return `the file was moved${entry ? ` from ${entry.vacated ?? entry.file}` : ""}${parts.length > 0 ? ` and ${edited}` : ""}`;
}

function planUnread(facts: Edited, saved: boolean, rules: SyncRules): SyncAction {
  const { node, entry, edit } = facts;
  if (node.trashed)
    return report(
      "new",
      `not read: node ${node.id} is in the trash. Run "offprint restore" to bring it back, or remove the file.`,
    );
  if (edit.atFormerPath)
    return report(
      "new",
      `not read: it is an old copy of ${entry?.file ?? fileFor(node)}. Run "offprint sync --mode newer" to merge it, or remove it.`,
    );
  if (saved || rules.intent === "export")
    return { kind: "write", reason: saved ? "the node was saved" : describe(facts), keep: true };
  const state = edit.moved ? "moved" : "edited";
  if (node.managedBy) {
    return report(
      state,
      `not read: ${describe(facts)}, but ${node.managedBy} keeps this node current. Edit it there; "offprint export" replaces the file and keeps a copy.`,
    );
  }
  if (edit.stamp > node.revision) {
    return report(
      state,
      `not read: the file is at revision ${edit.stamp} and the database only at ${node.revision}. Run "offprint restore" to bring the database up to date.`,
    );
  }
  return report(state, `not read: ${describe(facts)}, and the mode is passive. ${READ_OR_REPLACE}`);
}

function planBothChanged(facts: Edited, base: NodeContent, mode: SyncMode, rules: SyncRules): SyncAction {
  const { edit } = facts;
  // A node in the trash has given up its alias, so it comes back where its file is.
  const node =
    facts.node.trashed && !edit.atFormerPath ? { ...facts.node, alias: edit.content.alias } : facts.node;
  const versions = { base, cms: contentOf(node), file: edit.content };
  const reason = edit.outdated
    ? "the file was saved from an outdated copy"
    : "both the node and the file changed";
  if (mode === "aggressive") {
    // An alias that only the CMS changed stays, since the file has moved with it. So does a withdrawal.
    const content = {
      ...edit.content,
      alias: edit.content.alias === base.alias ? node.alias : edit.content.alias,
      status: node.status === "draft" && base.status === "published" ? node.status : edit.content.status,
    };
    const clash: ConflictDetails = {
      versions,
      overlaps: differingParts(node, content),
      live: "file",
      merged: false,
    };
    const kind = edit.atFormerPath || content.status !== edit.content.status ? "merge" : "read";
    return {
      kind,
      reason,
      inputs: [inputFor(facts, content, rules.now)],
      clash: clash.overlaps.length > 0 ? clash : undefined,
    };
  }
  const live = isFileLater(facts, rules) ? "file" : "cms";
  const { content, overlaps } = mergeVersions(versions, live, edit.keyOf);
  return {
    kind: sameContent(content, edit.content) && !edit.atFormerPath ? "read" : "merge",
    reason,
    inputs: [{ ...inputFor(facts, content, rules.now), modified: timestamp(rules.now) }],
    clash: overlaps.length > 0 ? { versions, overlaps, live, merged: true } : undefined,
  };
}

function planByMode(facts: Edited, mode: SyncMode, rules: SyncRules): SyncAction {
  const { node, entry, edit } = facts;
  const { base, content } = edit;
  const saved = entry ? entry.revision !== node.revision : base !== undefined && !sameContent(base, node);
  const isPlain =
    edit.dropped.length === 0 && edit.redirects.length === 0 && !edit.atFormerPath && !node.trashed;
  if (isPlain && sameContent(content, node)) {
    const isBehind = entry !== undefined && saved && edit.stamp !== node.revision;
    return isBehind ? { kind: "write", reason: "the node was saved", keep: false } : { kind: "adopt" };
  }
  if (isPlain && base && sameContent(content, base) && (saved || mode !== "passive")) {
    return {
      kind: "write",
      reason: saved ? "the node was saved" : "the file is an outdated copy with no edit in it",
      keep: edit.extracted,
    };
  }
  if (mode === "passive") return planUnread(facts, saved, rules);

  const refusal = refuseRival(edit, content.alias, rules);
  if (refusal && (content.alias !== base?.alias || node.trashed)) return refusal;
  if (base && !sameContent(base, node)) return planBothChanged(facts, base, mode, rules);
  if (edit.atFormerPath) return planBothChanged(facts, base ?? node, mode, rules);
  if (
    mode === "newer" &&
    !edit.moved &&
    !node.trashed &&
    !isFileLater(facts, { ...rules, justSaved: new Set() })
  ) {
    if (saved || rules.intent === "export") return planUnread(facts, saved, rules);
    return report(
      "edited",
      `not read: ${describe(facts)}, but its time is before its node was last saved. ${READ_OR_REPLACE}`,
    );
  }
  return { kind: "read", reason: describe(facts), inputs: [inputFor(facts, content, rules.now)] };
}

/** Decides about a node's file that has changed, by the mode. */
export function planEdit(facts: Edited, mode: SyncMode, rules: SyncRules): SyncAction {
  const action = planByMode(facts, mode, rules);
  if (!facts.edit.predatesDraft || !("inputs" in action)) return action;
  // As a merge, so that the file says "draft" too.
  return { ...action, kind: "merge", inputs: action.inputs.map((input) => ({ ...input, status: "draft" })) };
}
