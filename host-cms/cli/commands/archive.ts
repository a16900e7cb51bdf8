import { existsSync } from "node:fs";
import type { Command } from "commander";
import { type Conflict, OffprintError, type Outcome, type Problem } from "../../../plugin/index.ts";
import { problemOf, type Step } from "../../../plugin/mirror/index.ts";
import { markAttachments, pluginOf } from "../../features/mirror/index.ts";
import { expectNodes } from "../memory.ts";
import { counted, lineOf, NEEDS_ATTENTION, print, printJson, progress, summary, warn } from "../output.ts";
import { example, type GlobalOptions, withSite } from "../with-site.ts";

type Job = "export" | "restore" | "sync" | "status";

interface Flags {
  mode?: string;
  dryRun?: boolean;
  confirmDeletes?: boolean;
}

const DONE: Record<Step["action"], string> = {
  write: "written",
  create: "created",
  read: "read",
  merge: "merged",
  trash: "trashed",
  retire: "moved to the archive's trash",
};

function stepLine({ action, file, reason, conflict }: Step): string {
  return `${action.padEnd(6)} ${file}: ${reason}${conflict ? "; a conflict is recorded" : ""}`;
}

function conflictProblem({ id, file, overlaps }: Conflict): Problem {
  return {
    item: file,
    code: "conflict",
    message: `conflict ${id} on ${overlaps.join(", ")} is open. See "offprint conflicts show ${id}".`,
  };
}

function allIsWell(job: Job, { archived, leftOut }: Outcome): string {
  if (job === "restore") return "Nothing to do: no file is new or changed";
  const others = leftOut > 0 ? `, and the settings leave out ${leftOut}` : "";
  return `Nothing to do: the archive is in step with ${counted(archived, "node")}${others}`;
}

function printPlan(job: Job, outcome: Outcome, problems: Problem[]): void {
  const { steps } = outcome;
  for (const step of steps) print(stepLine(step));
  for (const problem of problems) print(lineOf(problem));
  const isWhole = steps.length + problems.length === 0;
  print(
    isWhole
      ? `${allIsWell(job, outcome)}.`
      : `${counted(steps.length, "step")} to take, ${problems.length} needing attention.`,
  );
}

function printOutcome(job: Job, outcome: Outcome, problems: Problem[]): void {
  const { steps, notices } = outcome;
  if (job === "sync") for (const step of steps) print(stepLine(step));
  for (const problem of [...notices, ...problems]) warn(lineOf(problem));
  const counts = Object.entries(DONE).map(([action, done]) => [
    done,
    steps.filter((step) => step.action === action).length,
  ]);
  print(
    summary({ ...Object.fromEntries(counts), "needing attention": problems.length }, allIsWell(job, outcome)),
  );
}

function reconcile(job: Job) {
  return ({ mode, confirmDeletes, ...flags }: Flags, command: Command): Promise<void> =>
    withSite(
      command,
      async (site, { json }) => {
        const offprint = pluginOf(site);
        const dryRun = job === "status" || flags.dryRun === true;
        const show = progress(job);
        const outcome = await offprint[job === "status" ? "sync" : job]({
          dryRun,
          confirmDeletes,
          onProgress(done, total) {
            expectNodes(total);
            show(done, total);
          },
        });
        const { steps, reports, notices } = outcome;
        const open = dryRun ? await offprint.conflicts({ limit: 1000 }) : [];
        if (!dryRun) site.uploads.roll.update();
        if (!dryRun) await markAttachments(site);
        const lost = await site.uploads.roll.lost(site.nodes);
        const problems = [...reports.map(problemOf), ...lost, ...open.map(conflictProblem)];
        if (outcome.archived === 0 && outcome.leftOut > 0) {
          const message = `"types" or "drafts" leaves all ${outcome.leftOut} nodes out of the archive. Correct it, and run "offprint sync".`;
          problems.push({ item: site.settings.path, code: "all-left-out", message });
        }
        if (json) printJson({ steps, problems, notices });
        else if (dryRun) printPlan(job, outcome, problems);
        else printOutcome(job, outcome, problems);
        const isAmiss = problems.length > 0 || steps.some((step) => step.conflict || job === "status");
        if (isAmiss) process.exitCode = NEEDS_ATTENTION;
      },
      { mode },
    );
}

export function addArchiveCommands(program: Command): void {
  const mode = ["--mode <mode>", "passive, aggressive or newer, in place of the setting"] as const;
  const dryRun = ["--dry-run", "print the plan and change nothing"] as const;
  program
    .command("export")
    .description("write every node to the archive, skipping files that are already right")
    .option(...dryRun)
    .addHelpText("after", example("offprint --dir my-site export"))
    .action(reconcile("export"));
  program
    .command("restore")
    .description("rebuild content from the archive, in any mode")
    .option(...dryRun)
    .addHelpText("after", example("offprint --dir my-site restore"))
    .action(reconcile("restore"));
  program
    .command("sync")
    .description("bring nodes and files into step once, as the mode says")
    .option(...mode)
    .option(...dryRun)
    .option("--confirm-deletes", "carry out deletions that were held back as suspiciously many")
    .addHelpText("after", example("git pull && offprint sync --mode newer"))
    .action(reconcile("sync"));
  program
    .command("status")
    .description("say what differs and why; exits 1 unless the archive is complete and current")
    .option(...mode)
    .addHelpText("after", example('offprint status || echo "The backup needs attention."'))
    .hook("preAction", (command) => {
      // A mistyped folder must not look like a backup in good order.
      const { dir } = command.optsWithGlobals<GlobalOptions>();
      if (!existsSync(dir))
        throw new OffprintError("bad-folder", `${dir} does not exist. Give the site's folder with --dir.`);
    })
    .action(reconcile("status"));
}
