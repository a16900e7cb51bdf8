import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { errorCode, errorMessage, hashOf, type Problem } from "../../core/index.ts";
import { forEachConcurrently } from "./concurrency.ts";
import { contentTypeOf } from "./content-type.ts";
import type { PublishFileChange } from "./plan.ts";
import { type PublishRecord, UNKNOWN_HASH, writePublishRecord } from "./record.ts";
import type { ScannedBuild } from "./scan.ts";
import { type PublishTarget, UNREACHABLE_ERROR_CODE } from "./target.ts";

export interface PublishProgress {
  action: PublishFileChange;
  /** Set when the action failed. */
  problem?: Problem;
  /** How many actions have ended, this one included. */
  done: number;
  total: number;
}

interface TransferJob {
  folder: string;
  build: ScannedBuild;
  target: PublishTarget;
  record: PublishRecord;
  /** Keeps the lease on the target. */
  renew(): Promise<void>;
  onProgress(progress: PublishProgress): void;
}

/** After this many connection failures in a row, the target is taken to be down. */
const GIVE_UP_AFTER = 3;

/**
 * Carries out the stages in batches. Each batch is stored in the record as pending before it starts, so after
 * a crash the next run has to check only that batch.
 */
export async function transferFiles(stages: PublishFileChange[][], job: TransferJob): Promise<void> {
  const { build, target, record } = job;
  const actions = stages.flatMap((group, stage) => group.map((action) => ({ action, stage })));
  // The record is sent whole, so a large site gets large batches.
  const size = Math.max(50, Math.ceil(build.files.size / 20));
  let done = 0;
  let unanswered = 0;

  async function attempt(action: PublishFileChange): Promise<void> {
    let problem: Problem | undefined;
    await job.renew();
    try {
      await perform(action, job);
      unanswered = 0;
    } catch (error) {
      if (errorCode(error) === UNREACHABLE_ERROR_CODE && ++unanswered >= GIVE_UP_AFTER) throw error;
      const outcome = action.kind === "remove" ? "not removed" : "not sent";
      const message = `${outcome}: ${errorMessage(error)} The next publish tries it again.`;
      problem = { item: action.path, code: errorCode(error), message };
    }
    job.onProgress({ action, problem, done: ++done, total: actions.length });
  }

  for (let start = 0; start < actions.length; start += size) {
    const batch = actions.slice(start, start + size);
    for (const { action } of batch)
      record.pending.set(action.path, build.files.get(action.path)?.hash ?? UNKNOWN_HASH);
    await writePublishRecord(target, record);
    for (const stage of stages.keys()) {
      const group = batch.filter((entry) => entry.stage === stage).map(({ action }) => action);
      await forEachConcurrently(group, target.concurrency, attempt);
    }
  }
  await writePublishRecord(target, record);
}

/** A failed action stays pending, since it may have taken effect all the same. */
async function perform({ kind, path }: PublishFileChange, { folder, target, record }: TransferJob) {
  if (kind === "remove") {
    await target.remove(path);
    record.files.delete(path);
  } else {
    const bytes = await readFile(join(folder, path));
    await target.write(path, bytes, await contentTypeOf(path, bytes));
    record.files.set(path, hashOf(bytes));
  }
  record.pending.delete(path);
}
