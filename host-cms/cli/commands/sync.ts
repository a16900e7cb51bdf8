/** `export`, `restore`, `sync` and `status`: each is one run of the mirror. The last two then run each connection. */
import { existsSync } from "node:fs";
import { type Conflict, OffprintError, type Outcome, type Problem } from "../../../plugin/index.ts";
import { conflictMessage, reportToProblem, type SyncStep } from "../../../plugin/mirror/index.ts";
import { type ConnectionResult, restoreFreshClone } from "../../features/connections/index.ts";
import { remoteMediaNotices } from "../../features/fetch-media/index.ts";
import type { Site } from "../../features/index.ts";
import {
  COMMAND_REMEDIES,
  markPrivateUploads,
  noteLostUploads,
  requireMirror,
  summariseProblems,
} from "../../features/mirror/index.ts";
import { publishDueNodes } from "../../features/scheduling/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import {
  askForMissingSecrets,
  connectionCounts,
  connectionNotices,
  connectionProblems,
  connectionStepLines,
  syncAllConnections,
} from "../connection-output.ts";
import { limitHeapGrowth } from "../heap-growth.ts";
import { countLabel, exitOneIf, print, printJson, progressLine, runSummaryLine, warn } from "../output.ts";
import { runRestoreTo } from "./restore-to.ts";

type Job = "export" | "restore" | "sync" | "status";

interface Flags extends GlobalFlags {
  to?: string;
  dryRun?: boolean;
  confirmDeletes?: boolean;
}

const PAST_TENSE: Record<SyncStep["action"], string> = {
  write: "written",
  create: "created",
  read: "read",
  merge: "merged",
  trash: "trashed",
  retire: "moved to the archive's trash",
};

function stepLine({ action, file, reason, conflict }: SyncStep): string {
  return `${action.padEnd(6)} ${file}: ${reason}${conflict ? "; a conflict is recorded" : ""}`;
}

function conflictProblem(conflict: Conflict): Problem {
  return { item: conflict.file, code: "conflict", message: conflictMessage(conflict, COMMAND_REMEDIES) };
}

function nothingToDo(job: Job, { archived, leftOut }: Outcome, connections: ConnectionResult[]): string {
  if (job === "restore") return "Nothing to do: no file is new or changed";
  const others = leftOut > 0 ? `, and the settings leave out ${leftOut}` : "";
  const remotes = connections.map(({ name }) => ` and with ${name}`).join("");
  return `Nothing to do: the archive is in step with ${countLabel(archived, "node")}${remotes}${others}`;
}

function printPlan(job: Job, outcome: Outcome, connections: ConnectionResult[], problems: Problem[]): void {
  const steps = [...outcome.steps.map(stepLine), ...connections.flatMap(connectionStepLines)];
  print([...steps, ...problems]);
  const run = { status: "A sync", sync: "A sync", export: "An export", restore: "A restore" }[job];
  const planned = steps.length > 0 ? [`${run} would make ${countLabel(steps.length, "change")}.`] : [];
  print(
    [...planned, ...summariseProblems(problems)].join(" ") || `${nothingToDo(job, outcome, connections)}.`,
  );
}

function printOutcome(
  job: Job,
  outcome: Outcome,
  connections: ConnectionResult[],
  problems: Problem[],
): void {
  const { steps, notices } = outcome;
  if (job === "sync") print([...steps.map(stepLine), ...connections.flatMap(connectionStepLines)]);
  warn([...notices, ...connections.flatMap((result) => connectionNotices(result, problems)), ...problems]);
  const counts = Object.entries(PAST_TENSE).map(([action, done]) => [
    done,
    steps.filter((step) => step.action === action).length,
  ]);
  counts.push(["published", notices.filter(({ code }) => code === "published").length]);
  const all = Object.fromEntries([...counts, ...connections.flatMap(connectionCounts)]);
  print(runSummaryLine(all, problems, nothingToDo(job, outcome, connections)));
}

async function runJob(job: Job, site: Site, { confirmDeletes, json, ...flags }: Flags): Promise<void> {
  const offprint = requireMirror(site);
  const dryRun = job === "status" || flags.dryRun === true;
  const show = progressLine(job);
  const onProgress = (done: number, total: number): void => {
    limitHeapGrowth(total);
    show(done, total);
  };
  const hasConnections = job === "sync" || job === "status";
  if (hasConnections) await askForMissingSecrets(site);
  if (hasConnections && !dryRun) await restoreFreshClone(site);
  const outcome = await offprint[job === "status" ? "sync" : job]({ dryRun, confirmDeletes, onProgress });
  const { steps, notices } = outcome;
  // Before the connections, so that they send what this publishes.
  const due = job === "sync" && !dryRun ? await publishDueNodes(site) : { published: [], problems: [] };
  for (const notice of due.published) notices.push(notice);
  const connections = hasConnections ? await syncAllConnections(site, { dryRun, confirmDeletes }) : [];
  const remoteSteps = connections.flatMap((result) => result.steps);
  // A pull or a scheduled publication writes files too.
  const reports =
    !dryRun && remoteSteps.length + due.published.length > 0 ? await offprint.reports() : outcome.reports;
  const openConflicts = dryRun ? await offprint.conflicts({ limit: 1000 }) : [];
  if (!dryRun) site.uploads.manifest.update();
  if (!dryRun && job === "restore") await noteLostUploads(site);
  if (!dryRun) await markPrivateUploads(site);
  const missing = await site.uploads.manifest.missingUploads(site.nodes);
  const problems = [
    ...reports.map(reportToProblem),
    ...connections.flatMap(connectionProblems),
    ...missing,
    ...due.problems.filter(({ item }) => !reports.some(({ file }) => file === item)),
    ...openConflicts.map(conflictProblem),
  ];
  if (outcome.archived === 0 && outcome.leftOut > 0) {
    const message = `"types" or "drafts" leaves all ${outcome.leftOut} nodes out of the archive. Correct it, and run "offprint sync".`;
    problems.push({ item: site.settings.path, code: "all-left-out", message });
  }
  const remoteMedia = job === "status" ? await remoteMediaNotices(site) : [];
  if (!json) print(remoteMedia);
  if (json)
    printJson({
      steps,
      problems,
      notices: [...notices, ...remoteMedia],
      ...(connections.length > 0 && { connections }),
    });
  else if (dryRun) printPlan(job, outcome, connections, problems);
  else printOutcome(job, outcome, connections, problems);
  exitOneIf(
    problems.length > 0 || [...steps, ...remoteSteps].some((step) => step.conflict || job === "status"),
  );
}

export function addSyncCommands(program: CliCommand): void {
  const mode = ["--mode <mode>", "passive, aggressive or newer, in place of the setting"] as const;
  const dryRun = ["--dry-run", "print the plan and change nothing"] as const;
  const action = (job: Job) => (site: Site, flags: Flags) => runJob(job, site, flags);
  program
    .command("export")
    .description("write every node to the archive, skipping files that are already right")
    .option(...dryRun)
    .examples("offprint --dir my-site export")
    .siteAction(action("export"));
  program
    .command("restore")
    .description("rebuild content from the archive, in any mode")
    .option("--to <name>", "also create in that connection's WordPress what the archive has and it lacks")
    .option(...dryRun)
    .examples("offprint --dir my-site restore", "offprint restore --to blog --dry-run")
    .siteAction((site: Site, flags: Flags) =>
      flags.to === undefined ? runJob("restore", site, flags) : runRestoreTo(site, flags.to, flags),
    );
  program
    .command("sync")
    .description("bring nodes, files and connections into step once, as the mode says")
    .option(...mode)
    .option(...dryRun)
    .option("--confirm-deletes", "carry out deletions that were held back as suspiciously many")
    .examples("git pull && offprint sync --mode newer")
    .siteAction(action("sync"));
  program
    .command("status")
    .description("say what differs and why; exits 1 unless the archive and its connections are current")
    .option(...mode)
    .examples('offprint status || echo "The backup needs attention."')
    .hook("preAction", (command) => {
      // A mistyped folder must not look like a backup in good order.
      const { dir } = command.optsWithGlobals<GlobalFlags>();
      if (!existsSync(dir))
        throw new OffprintError("bad-folder", `${dir} does not exist. Give the site's folder with --dir.`);
    })
    .siteAction(action("status"));
}
