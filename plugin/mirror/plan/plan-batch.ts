import type { Node } from "../../core/index.ts";
import { fileMatchesAlias, filePathForNode } from "../../format/index.ts";
import type { FileReport } from "../ledger/reports.ts";
import type { SyncStep } from "../outcome.ts";
import type { SyncFacts } from "../sync-facts.ts";
import { reportNotReadAction, type SyncAction } from "./action.ts";
import { planSyncAction } from "./plan.ts";
import type { SyncRules } from "./rules.ts";

/** A node and its file, with the action that the planner chose for them. */
export type PlannedSyncItem<Kind extends SyncAction["kind"] = SyncAction["kind"]> = SyncFacts & {
  action: SyncAction & { kind: Kind };
  /** Absent for actions that change neither the file nor the node. */
  step?: SyncStep;
};

/** The file's current name, if it still fits the node's alias. `a.html` and `a~1f2e3d4c.htm` both fit `a`. */
export function reusableFileName(node: Node, { entry, file }: SyncFacts): string | undefined {
  if (entry && entry.alias !== node.alias) return undefined;
  const names = [file?.path, entry?.displacedFrom ? undefined : entry?.file];
  return names.find((path) => path !== undefined && fileMatchesAlias(path, node));
}

/** The file to name in a step or a report. */
function fileToName(facts: SyncFacts, action: SyncAction): string {
  const { node, entry, file, change } = facts;
  if (node && action.kind === "write") return reusableFileName(node, facts) ?? filePathForNode(node);
  const blocked = change?.kind === "unreadable" ? change.blocked : undefined;
  return file?.path ?? entry?.displacedFrom ?? entry?.file ?? blocked ?? (node ? filePathForNode(node) : "");
}

function stepOf(facts: SyncFacts, action: SyncAction): SyncStep | undefined {
  if (!("reason" in action)) return undefined;
  const reason =
    action.reason + (action.kind === "write" && action.keepCopy ? "; a copy of the file is kept" : "");
  const step = { action: action.kind, file: fileToName(facts, action), nodeId: facts.node?.id, reason };
  return "conflict" in action && action.conflict ? { ...step, conflict: true } : step;
}

/**
 * Plans one batch. `claimedAliases` maps each alias to the first file that asked for it. It carries over between
 * batches, so that a dry run refuses a second file with that alias just as the host would.
 */
export function planSyncBatch(items: SyncFacts[], rules: SyncRules, claimedAliases: Map<string, string>) {
  const reports: FileReport[] = [];
  const planned = items.map((facts): PlannedSyncItem => {
    const { node, entry, change } = facts;
    let action = planSyncAction(facts, rules);
    const atFormerPath = change?.kind === "edited" && change.atFormerPath;
    const alias = "inputs" in action ? action.inputs.at(-1)?.alias : undefined;
    if (typeof alias === "string" && (alias !== node?.alias || (node.trashed && !atFormerPath))) {
      const first = claimedAliases.get(alias);
      const cause = `${first} has the same alias, "${alias}"`;
      if (first === undefined) claimedAliases.set(alias, fileToName(facts, action));
      else action = reportNotReadAction("unreadable", cause, "Rename one of the two");
    }
    if (action.kind === "report") {
      const isNodesFile = (entry !== undefined && !atFormerPath) || action.state !== "new";
      const uuid = node && isNodesFile ? node.uuid : null;
      reports.push({ file: fileToName(facts, action), uuid, state: action.state, message: action.message });
    }
    return { ...facts, action, step: stepOf(facts, action) };
  });
  return { planned, reports };
}
