import { errorCode, errorMessage, type Problem } from "../../core/index.ts";
import { forEachConcurrently } from "./concurrency.ts";
import { stalePaths } from "./plan.ts";
import {
  hashAtTarget,
  type PublishRecord,
  readPublishRecord,
  resolvePendingPath,
  UNKNOWN_HASH,
} from "./record.ts";
import type { ScannedBuild } from "./scan.ts";
import { type PublishTarget, UNREACHABLE } from "./target.ts";

interface TargetState {
  record: PublishRecord;
  /** Whether `record` differs from the stored one. */
  amended: boolean;
  /** Paths that an earlier run left unfinished. */
  interrupted: string[];
  /** Stale files that still hold exactly what we sent. */
  removable: string[];
  /** Files that the record lists but the target has lost. */
  lost: Set<string>;
}

/** Compares the target with its record and with the build. It changes nothing at the target. */
export async function inspectTarget(
  target: PublishTarget,
  build: ScannedBuild,
  problems: Problem[],
): Promise<TargetState> {
  const known = problems.length;
  const record = await readPublishRecord(target, problems);
  const interrupted = [...record.pending.keys()];
  let amended = interrupted.length > 0 || problems.length > known;

  await forEachConcurrently(interrupted, target.concurrency, async (path) => {
    try {
      resolvePendingPath(record, path, await hashAtTarget(target, path));
    } catch (error) {
      if (errorCode(error) === UNREACHABLE) throw error;
      resolvePendingPath(record, path, UNKNOWN_HASH);
    }
  });

  const removable: string[] = [];
  await forEachConcurrently(stalePaths(build, record.files), target.concurrency, async (path) => {
    try {
      const found = await hashAtTarget(target, path);
      if (found === record.files.get(path)) return void removable.push(path);
      record.files.delete(path);
      amended = true;
      if (found === undefined) return;
      const message =
        "not removed: it is not the file that Offprint sent. Remove it by hand if it is unwanted.";
      problems.push({ item: path, code: "publish-foreign", message });
    } catch (error) {
      if (errorCode(error) === UNREACHABLE) throw error;
      problems.push({ item: path, code: errorCode(error), message: `not removed: ${errorMessage(error)}` });
    }
  });

  const lost = new Set<string>();
  await forEachConcurrently([...build.files], target.concurrency, async ([path, { size }]) => {
    if (record.files.has(path) && (await target.holds?.(path, size)) === false) lost.add(path);
  });
  return { record, amended, interrupted, removable: removable.sort(), lost };
}
