/** The mode table of docs/modes.md, as a pure function from facts to an action. */
import type { Node } from "../../core/index.ts";
import { stylesheetHref } from "../../format/index.ts";
import { type SyncMode, shouldBeArchived } from "../options.ts";
import type { NewFile, SyncFacts } from "../sync-facts.ts";
import {
  NO_SYNC_ACTION,
  reportFileAction,
  reportNotReadAction,
  type SyncAction,
  writeFileAction,
} from "./action.ts";
import { planEditedFile, refuseTakenAlias } from "./plan-edit.ts";
import { saysPublishedButIsScheduled } from "./plan-schedule.ts";
import type { SyncRules } from "./rules.ts";

const CHANGE_SETTINGS = "Change them, or remove the file";

/** A node that another system manages, such as a webhook's, is read from its file only by a restore. */
function modeFor(node: Node | undefined, { intent, mode }: SyncRules): SyncMode {
  if (intent === "restore") return "aggressive";
  return node?.managedBy ? "passive" : mode;
}

function planMissingFile({ node, entry }: SyncFacts, rules: SyncRules): SyncAction {
  const { intent, deletions, remedies } = rules;
  if (!node || !shouldBeArchived(node, rules)) return entry ? { kind: "forget" } : NO_SYNC_ACTION;
  if (!entry) return writeFileAction("the node has no file yet");
  if (entry.revision !== node.revision) return writeFileAction("the node was saved");
  if (intent === "export" || modeFor(node, rules) === "passive")
    return writeFileAction("the file is missing");
  if (intent === "restore") return NO_SYNC_ACTION;
  if (deletions.kind === "hold" || (entry.deletionHeld && !rules.confirmDeletes)) {
    const why = deletions.kind === "hold" ? deletions.why : "it went together with many others";
    const message = `missing, but its node stays, because ${why}. Put it back, run ${remedies.export} to write it again, or run ${remedies.confirmDeletes} to move the node to the trash.`;
    return { kind: "report", state: "missing", message, holdDeletion: true };
  }
  return deletions.kind === "wait" ? NO_SYNC_ACTION : { kind: "trash", reason: "the file was deleted" };
}

/** A copy may date from before its original was unpublished, so it is public only if the original surely is. */
function mustBecomeDraft({ input, original }: NewFile): boolean {
  if (!original || (input.status === "draft" && !input.publishAt)) return false;
  const statuses = [original.node?.trashed ? "draft" : original.node?.status, original.statusInFile];
  return statuses.includes("draft") || !statuses.includes("published");
}

function planNewFile(newFile: NewFile, rules: SyncRules): SyncAction {
  const { earlier, copyOf } = newFile;
  const bothSay = `(both say urn:uuid:${copyOf})`;
  if (rules.intent === "export" || modeFor(undefined, rules) === "passive") {
    const cause = copyOf ? `it is a copy of another file ${bothSay}` : "it belongs to no node";
    return reportNotReadAction("new", cause, `Run ${rules.remedies.restore} to make it a node, or remove it`);
  }
  const isPrivateCopy = mustBecomeDraft(newFile);
  const madeDraft = isPrivateCopy || saysPublishedButIsScheduled(newFile);
  const { publishAt: _publishAt, ...unscheduled } = newFile.input;
  const input = isPrivateCopy ? { ...unscheduled, status: "draft" as const } : newFile.input;
  const { type = "page", status = "published", managedBy = null } = input;
  if (!shouldBeArchived({ type, status, managedBy, trashed: false }, rules)) {
    const cause = `the settings leave nodes like this (${type}, ${status}) out of the archive`;
    return reportNotReadAction("new", cause, CHANGE_SETTINGS);
  }
  const reason = copyOf ? `the file is a copy of another ${bothSay}` : "the file is new";
  const inputs = earlier ? [earlier, input] : [input];
  const remarks = isPrivateCopy
    ? ["it is a copy of a page that is not published, so it is a draft too. Publish it when it is ready."]
    : [];
  return refuseTakenAlias(newFile, rules) ?? { kind: "create", reason, inputs, remarks, madeDraft };
}

/** For a file in the ledger whose node is deleted, or is left out by the settings. */
function planUnwantedFile({ node, change }: SyncFacts, rules: SyncRules): SyncAction {
  if (node && !node.trashed)
    return { kind: "retire", reason: "the settings leave the node out of the archive" };
  if (!node && rules.intent === "restore" && change?.kind === "new") return planNewFile(change, rules);
  if (node || !rules.holdOrphans) return { kind: "retire", reason: "the node was deleted" };
  const message = `its node is one of many that are gone from the database. Run ${rules.remedies.restore} to bring them back, or ${rules.remedies.confirmDeletes} to move their files to the trash.`;
  return reportFileAction("new", message);
}

function planUnchangedFile(node: Node, { entry, file }: SyncFacts, rules: SyncRules): SyncAction {
  const write = (reason: string): SyncAction => writeFileAction(reason, { keepCopy: entry?.needsKeptCopy });
  if (entry && entry.revision !== node.revision) return write("the node was saved");
  if (entry?.stale) return write("its name or its links are out of date");
  if (rules.missingSource.has(node.uuid)) return write("its typed source is missing or damaged");
  if (rules.intent === "export" && entry?.fileRevision !== node.revision)
    return write("its metadata is behind the node's");
  if (rules.intent === "export" && file?.bytes?.includes(`"${stylesheetHref(file.path)}"`) === false)
    return write("it does not link to the archive's stylesheet yet");
  return NO_SYNC_ACTION;
}

function planBySituation(facts: SyncFacts, rules: SyncRules): SyncAction {
  const { node, entry, file, change } = facts;
  if (change?.kind === "unreadable" && change.blocked)
    return reportFileAction("unreadable", `not read or written: ${change.message}`);
  if (!file) return planMissingFile(facts, rules);
  const isWanted = node !== undefined && shouldBeArchived(node, rules);
  const atFormerPath = change?.kind === "edited" && change.atFormerPath;
  if (entry && !isWanted && !atFormerPath) return planUnwantedFile(facts, rules);
  if (change?.kind === "unreadable") {
    const nodeSaved = entry !== undefined && entry.revision !== node?.revision;
    return isWanted && (nodeSaved || rules.intent === "export")
      ? writeFileAction("the file could not be read", { keepCopy: true })
      : reportFileAction("unreadable", `not read: ${change.message}`);
  }
  if (change?.kind === "new") return planNewFile(change, rules);
  if (!node) return NO_SYNC_ACTION;
  if (!change) return planUnchangedFile(node, facts, rules);
  if (!shouldBeArchived({ ...node, trashed: false }, rules))
    return reportNotReadAction(
      "new",
      `the settings leave node ${node.id} out of the archive`,
      CHANGE_SETTINGS,
    );
  return planEditedFile({ node, entry, file, edit: change }, modeFor(node, rules), rules);
}

/** Decides what to do about one node and its file. A restore never writes a file, and an export never reads one. */
export function planSyncAction(facts: SyncFacts, rules: SyncRules): SyncAction {
  const { intent, remedies } = rules;
  const action = planBySituation(facts, rules);
  if (intent === "restore" && (action.kind === "write" || action.kind === "retire")) {
    if (facts.change?.kind !== "unreadable") return NO_SYNC_ACTION;
    return reportFileAction("unreadable", `not read: ${facts.change.message}`);
  }
  if (intent === "export" && "inputs" in action) {
    const message = `not written: it has an outside edit that has not been read yet. Run ${remedies.sync}.`;
    return reportFileAction("edited", message);
  }
  if (rules.archiveGone && action.kind === "write") {
    const message = `not written: the archive folder is gone or empty. Mount it again, or run ${remedies.export} to start it afresh.`;
    return reportFileAction("unwritten", message);
  }
  return action;
}
