import { resolve } from "node:path";
import { OffprintError, type Problem } from "../../core/index.ts";
import { localPathOfTarget, type TargetOptions } from "./address.ts";
import { forEachConcurrently } from "./concurrency.ts";
import { connectToTarget } from "./connect.ts";
import { inspectTarget } from "./inspect-target.ts";
import { targetInUseError, withLease } from "./lease.ts";
import { isMassDeletion, type PublishFileChange, planPublishStages } from "./plan.ts";
import { hashAtTarget, PUBLISH_RECORD_FILE } from "./record.ts";
import { type ScannedBuild, scanBuild } from "./scan.ts";
import { type PublishTarget, partialUploadName } from "./target.ts";
import { type PublishProgress, transferFiles } from "./transfer.ts";

export interface PublishOptions extends TargetOptions {
  /** The built site. */
  folder: string;
  /** Lists the actions, and changes nothing. */
  dryRun?: boolean;
  /** Sends unchanged files too. */
  force?: boolean;
  /** Asked before a mass deletion, before anything is changed. Unless it says yes, files are only sent. */
  confirm?(deletion: { paths: string[]; published: number }): boolean | Promise<boolean>;
  onProgress?(progress: PublishProgress): void;
}

export interface PublishReport {
  target: string;
  /** What was done, or in a dry run what would be. */
  actions: PublishFileChange[];
  /** How many files needed no sending. */
  unchanged: number;
  /** Removals that need confirming and have not had it. A dry run lists them in `actions` too. */
  unconfirmed: string[];
  problems: Problem[];
}

/** Throws if it cannot start or loses the target. A file that fails is listed in `problems`. */
export async function publishBuild(options: PublishOptions): Promise<PublishReport> {
  const name = localPathOfTarget(options) ?? options.target.trim();
  const folder = resolve(options.baseFolder ?? ".", options.folder);
  const build = await scanBuild(folder);
  const target = await connectToTarget(options, folder);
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
        ? `not published: ${error.message}`
        : `stopped after ${done} of the changes: ${error.message} Publish again to go on from there.`;
    throw new OffprintError(error.code, `${name}: ${message}`);
  } finally {
    target.close?.();
  }
}

async function run(
  options: PublishOptions,
  build: ScannedBuild,
  target: PublishTarget,
  report: PublishReport,
) {
  const recordSeen = await hashAtTarget(target, PUBLISH_RECORD_FILE);
  const { problems } = report;
  const { record, isAmended, interrupted, removable, lost } = await inspectTarget(target, build, problems);
  const published = record.files.size;
  if (isMassDeletion(removable.length, published)) {
    const confirmed = !options.dryRun && (await options.confirm?.({ paths: [...removable], published }));
    if (!confirmed) report.unconfirmed = removable;
  }
  const withheld = report.unconfirmed.length > 0 && !options.dryRun;
  if (withheld) {
    const message = `${removable.length} of its ${published} files are no longer in the build, and were not removed. Check the build, then publish again and confirm.`;
    problems.push({ item: report.target, code: "publish-unconfirmed", message });
  }

  const resend = (path: string) => options.force === true || lost.has(path);
  const stages = planPublishStages(build, record.files, withheld ? [] : removable, resend);
  const planned = stages.flat();
  report.unchanged = build.files.size - planned.filter(({ kind }) => kind !== "remove").length;
  if (options.dryRun) {
    report.actions = planned;
    return;
  }
  if (planned.length === 0 && !isAmended) return;

  await withLease(target, async (renew) => {
    if ((await hashAtTarget(target, PUBLISH_RECORD_FILE)) !== recordSeen) throw targetInUseError();
    // A leftover temporary file does no harm, so failing to remove one does not stop the run.
    await forEachConcurrently(interrupted, target.concurrency, (path) =>
      target.remove(partialUploadName(path)).catch(() => undefined),
    );
    const onProgress = (progress: PublishProgress): void => {
      if (progress.problem) problems.push(progress.problem);
      else report.actions.push(progress.action);
      options.onProgress?.(progress);
    };
    await transferFiles(stages, { folder: options.folder, build, target, record, renew, onProgress });
  });
}
