import { fileFor } from "../../format/index.ts";
import type { PlannedItem } from "../apply/batch.ts";
import { currentFileName } from "../apply/file-names.ts";
import type { FileReport } from "../ledger/reports.ts";
import type { SyncStep } from "../outcome.ts";
import type { SyncFacts } from "../sync-facts.ts";
import { report, type SyncAction, type SyncRules } from "./action.ts";
import { planSyncAction } from "./plan.ts";

function fileOf(facts: SyncFacts, action: SyncAction): string {
  const { node, entry, file, change } = facts;
  if (node && action.kind === "write") return currentFileName({ ...facts, node }) ?? fileFor(node);
  return (
    file?.path ??
    entry?.vacated ??
    entry?.file ??
    (change?.kind === "unreadable" ? change.blocked : undefined) ??
    (node ? fileFor(node) : "")
  );
}

function stepOf(facts: SyncFacts, action: SyncAction): SyncStep | undefined {
  if (!("reason" in action)) return undefined;
  const kept = action.kind === "write" && action.keep ? "; a copy of the file is kept" : "";
  const step: SyncStep = {
    action: action.kind,
    file: fileOf(facts, action),
    nodeId: facts.node?.id,
    reason: action.reason + kept,
  };
  return "clash" in action && action.clash ? { ...step, conflict: true } : step;
}

/**
 * Plans a batch of cases. `claims` carries over between batches: it holds the file that each alias was
 * promised to, so that a dry run refuses a second claim just as the host would.
 */
export function planBatch(
  cases: SyncFacts[],
  rules: SyncRules,
  claims: Map<string, string>,
): { planned: PlannedItem[]; reports: FileReport[] } {
  const reports: FileReport[] = [];
  const planned = cases.map((facts) => {
    let action = planSyncAction(facts, rules);
    const isStray = facts.change?.kind === "edited" && facts.change.atFormerPath;
    const alias = "inputs" in action ? action.inputs.at(-1)?.alias : undefined;
    if (typeof alias === "string" && (alias !== facts.node?.alias || (facts.node.trashed && !isStray))) {
      const first = claims.get(alias);
      if (first === undefined) claims.set(alias, fileOf(facts, action));
      else
        action = report(
          "unreadable",
          `not read: ${first} has the same alias, "${alias}". Rename one of the two.`,
        );
    }
    if (action.kind === "report") {
      const isOwn = facts.entry !== undefined && !isStray;
      const uuid = isOwn || action.state !== "new" ? (facts.node?.uuid ?? null) : null;
      reports.push({ file: fileOf(facts, action), uuid, state: action.state, message: action.message });
    }
    return { ...facts, action, step: stepOf(facts, action) };
  });
  return { planned, reports };
}
