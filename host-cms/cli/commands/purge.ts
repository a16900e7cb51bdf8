import { sitePathOfNode } from "../../../plugin/format/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import type { Site } from "../../features/index.ts";
import type { PurgePlan } from "../../features/purge/index.ts";
import { askYesOrNo, canAsk } from "../ask.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { countLabel, exitOneIf, print, printJson, warn } from "../output.ts";

interface Flags extends GlobalFlags {
  yes?: boolean;
  trash?: boolean;
  dryRun?: boolean;
}

const loadPurge = () => import("../../features/purge/index.ts");

async function planLines(plan: PurgePlan): Promise<string[]> {
  const { records, lists } = (await loadPurge()).describePurgePlan(plan);
  const section = (heading: string, lines: string[]) =>
    lines.length > 0 ? [`${heading}:`, ...lines.map((line) => `  ${line}`)] : [];
  const nodes = plan.nodes.map(
    (node) =>
      `node ${node.id}, ${JSON.stringify(node.title)}, ${node.trashed ? "in the trash" : `at /${sitePathOfNode(node)}`}`,
  );
  return [
    ...section("To delete for good", [...nodes, records]),
    ...lists.flatMap(([heading, paths]) => section(heading, paths)),
    ...section("Uploads that stay, because something else uses them", plan.sharedUploads),
    ...section("Beyond reach", plan.beyondReach),
    ...section("Mind", plan.warnings),
  ];
}

async function purge(site: Site, names: string[], { yes, trash, dryRun, json }: Flags): Promise<void> {
  const { findNodesToPurge, planPurge, purgeNodes, trashedNodeIds } = await loadPurge();
  const ids = [
    ...new Set([...(await findNodesToPurge(site, names)), ...(trash ? await trashedNodeIds(site) : [])]),
  ];
  if (ids.length === 0 && !json) return print("The trash is empty.");
  const plan = await planPurge(site, ids);
  if (!json) print(await planLines(plan));
  if (dryRun) return json ? printJson({ ...plan, problems: [] }) : print("Dry run, nothing deleted.");
  if (!yes && !canAsk())
    throw new OffprintError("not-confirmed", "Nothing was deleted. Add --yes to confirm.");
  if (!yes && json) warn(await planLines(plan));
  if (!yes && !(await askYesOrNo(`Delete ${countLabel(ids.length, "node")} for good? It cannot be undone.`)))
    throw new OffprintError("not-confirmed", "Nothing was deleted.");
  const result = await purgeNodes(site, ids, plan.confirmation);
  exitOneIf(result.problems.length > 0);
  if (json) return printJson(result);
  warn(result.problems);
  print(`${countLabel(ids.length, "node")} deleted for good.`);
}

export function addPurgeCommand(program: CliCommand): void {
  program
    .command("purge")
    .description("delete nodes for good, with their revisions, files and the uploads that only they used")
    .argument("[alias-or-id...]", "in the trash or not")
    .option("--trash", "every node in the trash")
    .option("--yes", "do not ask")
    .option("--dry-run", "list what would be deleted, and change nothing")
    .examples("offprint purge about/old-team", "offprint purge --trash --yes")
    .action((names: string[], _flags, command: CliCommand) => {
      const flags = command.optsWithGlobals<Flags>();
      if (names.length === 0 && !flags.trash)
        throw new OffprintError(
          "bad-flag",
          "Name a node by its alias or id, or add --trash to empty the trash.",
        );
      return command.withSite((site) => purge(site, names, flags));
    });
}
