import { fileFor } from "../../format/index.ts";
import type { Planned } from "../apply/batch.ts";
import { standingName } from "../apply/names.ts";
import type { Case } from "../case.ts";
import type { Report } from "../ledger/reports.ts";
import type { Step } from "../outcome.ts";
import { type Action, type Rules, report } from "./action.ts";
import { plan } from "./plan.ts";

function fileOf(found: Case, action: Action): string {
  const { node, entry, file, reading } = found;
  if (node && action.kind === "write") return standingName({ ...found, node }) ?? fileFor(node);
  return (
    file?.path ??
    entry?.vacated ??
    entry?.file ??
    (reading?.kind === "refusal" ? reading.blocked : undefined) ??
    (node ? fileFor(node) : "")
  );
}

function stepOf(found: Case, action: Action): Step | undefined {
  if (!("reason" in action)) return undefined;
  const kept = action.kind === "write" && action.keep ? "; a copy of the file is kept" : "";
  const step: Step = {
    action: action.kind,
    file: fileOf(found, action),
    nodeId: found.node?.id,
    reason: action.reason + kept,
  };
  return "clash" in action && action.clash ? { ...step, conflict: true } : step;
}

/**
 * Plans a batch of cases. `claims` carries over between batches: it holds the file that each alias was
 * promised to, so that a dry run refuses a second claim just as the host would.
 */
export function planAll(
  cases: Case[],
  rules: Rules,
  claims: Map<string, string>,
): { planned: Planned[]; reports: Report[] } {
  const reports: Report[] = [];
  const planned = cases.map((found) => {
    let action = plan(found, rules);
    const isStray = found.reading?.kind === "edit" && found.reading.stray;
    const alias = "inputs" in action ? action.inputs.at(-1)?.alias : undefined;
    if (typeof alias === "string" && (alias !== found.node?.alias || (found.node.trashed && !isStray))) {
      const first = claims.get(alias);
      if (first === undefined) claims.set(alias, fileOf(found, action));
      else
        action = report(
          "unreadable",
          `not read: ${first} has the same alias, "${alias}". Rename one of the two.`,
        );
    }
    if (action.kind === "report") {
      const isOwn = found.entry !== undefined && !isStray;
      const uuid = isOwn || action.state !== "new" ? (found.node?.uuid ?? null) : null;
      reports.push({ file: fileOf(found, action), uuid, state: action.state, message: action.message });
    }
    return { ...found, action, step: stepOf(found, action) };
  });
  return { planned, reports };
}
