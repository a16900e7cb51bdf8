import { errorCode, errorMessage, type Problem } from "../../core/index.ts";
import { forEachConcurrently } from "./concurrency.ts";
import { stalePublishedPaths } from "./plan.ts";
import { hashAtTarget, readPublishRecord, resolvePendingPath, UNKNOWN_HASH } from "./record.ts";
import type { ScannedBuild } from "./scan.ts";
import { type PublishTarget, UNREACHABLE_ERROR_CODE } from "./target.ts";

/** Compares the target with its record and with the build. It changes nothing at the target. */
export async function inspectTarget(target: PublishTarget, build: ScannedBuild, problems: Problem[]) {
  const known = problems.length;
  const record = await readPublishRecord(target, problems);
  // Paths that an earlier run left unfinished.
  const interrupted = [...record.pending.keys()];
  // Whether `record` differs from the stored one.
  let isAmended = interrupted.length > 0 || problems.length > known;

  await forEachConcurrently(interrupted, target.concurrency, async (path) => {
    try {
      resolvePendingPath(record, path, await hashAtTarget(target, path));
    } catch (error) {
      if (errorCode(error) === UNREACHABLE_ERROR_CODE) throw error;
      resolvePendingPath(record, path, UNKNOWN_HASH);
    }
  });

  // Stale files that still hold exactly what we sent.
  const removable: string[] = [];
  await forEachConcurrently(stalePublishedPaths(build, record.files), target.concurrency, async (path) => {
    try {
      const found = await hashAtTarget(target, path);
      if (found === record.files.get(path)) return void removable.push(path);
      record.files.delete(path);
      isAmended = true;
      if (found === undefined) return;
      const message =
        "not removed: it is not the file that Offprint sent. Remove it by hand if it is unwanted.";
      problems.push({ item: path, code: "publish-foreign", message });
    } catch (error) {
      if (errorCode(error) === UNREACHABLE_ERROR_CODE) throw error;
      problems.push({ item: path, code: errorCode(error), message: `not removed: ${errorMessage(error)}` });
    }
  });

  // Files that the record lists but the target has lost.
  const lost = new Set<string>();
  await forEachConcurrently([...build.files], target.concurrency, async ([path, { size }]) => {
    if (record.files.has(path) && (await target.holds?.(path, size)) === false) lost.add(path);
  });
  return { record, isAmended, interrupted, removable: removable.sort(), lost };
}
