import { resolve } from "node:path";
import { codeOf, messageOf, OffprintError, type Problem } from "../../core/index.ts";
import { describeTarget, type TargetOptions } from "./address.ts";
import { connect } from "./connect.ts";
import { each } from "./each.ts";
import { busy, withLease } from "./lease.ts";
import { type Action, isMassDeletion, planStages } from "./plan.ts";
import { hashAt, RECORD_FILE } from "./record.ts";
import { type Build, scanBuild } from "./scan.ts";
import { survey } from "./survey.ts";
import { partOf, type Target } from "./target.ts";
import { type Progress, transfer } from "./transfer.ts";

export interface PublishOptions extends TargetOptions {
  /** The built site. */
  folder: string;
  /** Lists the actions, and changes nothing. */
  dryRun?: boolean;
  /** Sends unchanged files too. */
  force?: boolean;
  /** Asked before a mass deletion, before anything is changed. Unless it says yes, files are only sent. */
  confirm?(deletion: { paths: string[]; published: number }): boolean | Promise<boolean>;
  onProgress?(progress: Progress): void;
}

export interface PublishReport {
  target: string;
  /** What was done, or in a dry run what would be. */
  actions: Action[];
  /** How many files needed no sending. */
  unchanged: number;
  /** Removals that need confirming and have not had it. A dry run lists them in `actions` too. */
  unconfirmed: string[];
  problems: Problem[];
}

/** Throws if it cannot start or loses the target. A file that fails is listed in `problems`. */
export async function publish(options: PublishOptions): Promise<PublishReport> {
  const name = describeTarget(options);
  const folder = resolve(options.baseFolder ?? ".", options.folder);
  const build = await scanBuild(folder);
  const target = await connect(options, folder);
  const problems = [...build.skipped];
  const report: PublishReport = { target: name, actions: [], unchanged: 0, unconfirmed: [], problems };
  try {
    await run({ ...options, folder }, build, target, report);
    return report;
  } catch (error) {
    if (!(error instanceof OffprintError)) throw error;
    const done = report.actions.length;
    const message =
      done === 0
        ? `not published: ${messageOf(error)}`
        : `stopped after ${done} of the changes: ${messageOf(error)} Publish again to go on from there.`;
    throw new OffprintError(codeOf(error), `${name}: ${message}`);
  } finally {
    target.close?.();
  }
}

async function run(options: PublishOptions, build: Build, target: Target, report: PublishReport) {
  const recordSeen = await hashAt(target, RECORD_FILE);
  const { record, amended, interrupted, removable, lost } = await survey(target, build, report.problems);
  const published = record.files.size;
  if (isMassDeletion(removable.length, published)) {
    const confirmed = !options.dryRun && (await options.confirm?.({ paths: [...removable], published }));
    if (!confirmed) report.unconfirmed = removable;
  }
  const withheld = report.unconfirmed.length > 0 && !options.dryRun;
  if (withheld) {
    const message = `${removable.length} of its ${published} files are no longer in the build, and were not removed. Check the build, then publish again and confirm.`;
    report.problems.push({ item: report.target, code: "publish-unconfirmed", message });
  }

  const resend = (path: string) => options.force === true || lost.has(path);
  const stages = planStages(build, record.files, withheld ? [] : removable, resend);
  const planned = stages.flat();
  report.unchanged = build.files.size - planned.filter(({ kind }) => kind !== "remove").length;
  if (options.dryRun) {
    report.actions = planned;
    return;
  }
  if (planned.length === 0 && !amended) return;

  await withLease(target, async (renew) => {
    if ((await hashAt(target, RECORD_FILE)) !== recordSeen) throw busy();
    // A leftover temporary file does no harm, so failing to remove one does not stop the run.
    await each(interrupted, target.concurrency, (path) => target.remove(partOf(path)).catch(() => undefined));
    await transfer(stages, {
      folder: options.folder,
      build,
      target,
      record,
      renew,
      onProgress(progress) {
        if (progress.problem) report.problems.push(progress.problem);
        else report.actions.push(progress.action);
        options.onProgress?.(progress);
      },
    });
  });
}
