import type { Node } from "../../core/index.ts";
import { isArchived, type SyncMode } from "../options.ts";
import type { NewFile, SyncFacts } from "../sync-facts.ts";
import { NONE, report, type SyncAction, type SyncRules } from "./action.ts";
import { planEdit, refuseRival } from "./plan-edit.ts";

const CONFIRM = '"offprint sync --confirm-deletes"';

/** The mode for one node. One-way nodes are never read, except to rebuild them. */
function modeFor(node: Node | undefined, { intent, mode }: SyncRules): SyncMode {
  if (intent === "restore") return "aggressive";
  return node?.managedBy ? "passive" : mode;
}

function planWithoutFile({ node, entry }: SyncFacts, rules: SyncRules): SyncAction {
  if (!node || !isArchived(node, rules)) return entry ? { kind: "forget" } : NONE;
  const write = (reason: string): SyncAction => ({ kind: "write", reason, keep: false });
  if (!entry) return write("the node has no file yet");
  if (entry.revision !== node.revision) return write("the node was saved");
  if (rules.intent === "export" || modeFor(node, rules) === "passive") return write("the file is missing");
  if (rules.intent === "restore") return NONE;
  const { deletions } = rules;
  if (deletions.kind === "hold" || (entry.held && !rules.confirmed)) {
    const why = deletions.kind === "hold" ? deletions.why : "it went together with many others";
    const remedy = `Put it back, run "offprint export" to write it again, or run ${CONFIRM} to move the node to the trash.`;
    return {
      kind: "report",
      state: "missing",
      message: `missing, but its node stays, because ${why}. ${remedy}`,
      hold: true,
    };
  }
  return deletions.kind === "wait" ? NONE : { kind: "trash", reason: "the file was deleted" };
}

function planArrival(arrival: NewFile, rules: SyncRules): SyncAction {
  const { input, earlier, copyOf } = arrival;
  if (rules.intent === "export" || modeFor(undefined, rules) === "passive") {
    const what = copyOf
      ? `it is a copy of another file (both say urn:uuid:${copyOf})`
      : "it belongs to no node";
    return report("new", `not read: ${what}. Run "offprint restore" to make it a node, or remove it.`);
  }
  const { type = "page", status = "published", managedBy = null } = input;
  if (!isArchived({ type, status, managedBy, trashed: false }, rules)) {
    return report(
      "new",
      `not read: the settings leave nodes like this (${type}, ${status}) out of the archive. Change them, or remove the file.`,
    );
  }
  const reason = copyOf ? `the file is a copy of another (both say urn:uuid:${copyOf})` : "the file is new";
  return (
    refuseRival(arrival, input.alias, rules) ?? {
      kind: "create",
      reason,
      inputs: earlier ? [earlier, input] : [input],
    }
  );
}

/** A tracked file whose node should have none. */
function planUnwanted({ node, change }: SyncFacts, rules: SyncRules): SyncAction {
  if (node)
    return {
      kind: "retire",
      reason: node.trashed ? "the node was deleted" : "the settings leave the node out of the archive",
    };
  if (rules.intent === "restore" && change?.kind === "new") return planArrival(change, rules);
  if (!rules.holdOrphans) return { kind: "retire", reason: "the node was deleted" };
  return report(
    "new",
    `its node is one of many that are gone from the database. Run "offprint restore" to bring them back, or ${CONFIRM} to move their files to the trash.`,
  );
}

function planEither(facts: SyncFacts, rules: SyncRules): SyncAction {
  const { node, entry, file, change } = facts;
  if (change?.kind === "unreadable" && change.blocked)
    return report("unreadable", `not read or written: ${change.message}`);
  if (!file) return planWithoutFile(facts, rules);
  const wanted = node !== undefined && isArchived(node, rules);
  const atFormerPath = change?.kind === "edited" && change.atFormerPath;
  if (entry && !wanted && !atFormerPath) return planUnwanted(facts, rules);

  const saved = entry !== undefined && entry.revision !== node?.revision;
  if (change?.kind === "unreadable") {
    const replace = wanted && (saved || rules.intent === "export");
    return replace
      ? { kind: "write", reason: "the file could not be read", keep: true }
      : report("unreadable", `not read: ${change.message}`);
  }
  if (change?.kind === "new") return planArrival(change, rules);
  if (!node) return NONE;
  if (change) {
    if (isArchived({ ...node, trashed: false }, rules))
      return planEdit({ node, entry, file, edit: change }, modeFor(node, rules), rules);
    return report(
      "new",
      `not read: the settings leave node ${node.id} out of the archive. Change them, or remove the file.`,
    );
  }

  const write = (reason: string): SyncAction => ({ kind: "write", reason, keep: entry?.keep ?? false });
  if (saved) return write("the node was saved");
  if (entry?.stale) return write("its name or its links are out of date");
  if (rules.missingSource.has(node.uuid)) return write("its typed source is missing");
  if (rules.intent === "export" && entry?.stamp !== node.revision)
    return write("its metadata is behind the node's");
  return NONE;
}

/** Decides what to do about one node and its file. Pure: the same facts give the same action. */
export function planSyncAction(facts: SyncFacts, rules: SyncRules): SyncAction {
  const action = planEither(facts, rules);
  if (rules.intent === "restore" && (action.kind === "write" || action.kind === "retire")) {
    return facts.change?.kind === "unreadable"
      ? report("unreadable", `not read: ${facts.change.message}`)
      : NONE;
  }
  if (rules.intent === "export" && "inputs" in action) {
    return report(
      "edited",
      'not written: it has an outside edit that has not been read yet. Run "offprint sync".',
    );
  }
  if (rules.archiveGone && action.kind === "write") {
    return report(
      "unwritten",
      'not written: the archive folder is gone or empty. Mount it again, or run "offprint export" to start it afresh.',
    );
  }
  return action;
}
