import { hashOf, OffprintError, type Problem } from "../../core/index.ts";
import { isPublishablePath, type PublishTarget, parseJsonFile, partialUploadName } from "./target.ts";

/** Lists what was published. It is at the target, so any machine can publish and a wiped target is refilled. */
export const PUBLISH_RECORD_FILE = ".offprint-published.json";
/** Matches no file's hash, so the file is sent again and is never removed. */
export const UNKNOWN_HASH = "";

export interface PublishRecord {
  /** The hash of each file that we sent, by path. */
  files: Map<string, string>;
  /** Paths about to change, each with the hash that it is to have. Written before they are touched. */
  pending: Map<string, string>;
}

export async function readPublishRecord(target: PublishTarget, problems: Problem[]): Promise<PublishRecord> {
  const bytes = await target.read(PUBLISH_RECORD_FILE);
  // On a server that cannot rename, the record may be cut short while its temporary file is still whole.
  const stored = bytes && (parse(bytes) ?? parse(await target.read(partialUploadName(PUBLISH_RECORD_FILE))));
  const report = (message: string) =>
    problems.push({ item: PUBLISH_RECORD_FILE, code: "publish-bad-record", message });
  if (bytes && !stored)
    report(
      "damaged, so every file is sent again. Files left from earlier builds have to be removed by hand.",
    );
  if (stored && stored.version > 1) {
    const message = `${PUBLISH_RECORD_FILE} was written by a newer Offprint. Upgrade this one.`;
    throw new OffprintError("newer-version", message);
  }
  // Whoever can write to the target can write the record, so its paths are checked like any input.
  const checked = (entries: object = {}) =>
    new Map<string, string>(
      Object.entries(entries).filter(([path, hash]) => {
        if (isPublishablePath(path) && typeof hash === "string") return true;
        report(`its entry ${JSON.stringify(path)} is ignored, as Offprint cannot have written it.`);
        return false;
      }),
    );
  return { files: checked(stored?.files), pending: checked(stored?.pending) };
}

function parse(bytes?: Uint8Array) {
  const stored = parseJsonFile<{ version: number; files: object; pending: object }>(bytes);
  const isWhole = stored?.version === 1 && stored.files instanceof Object && stored.pending instanceof Object;
  return stored && (isWhole || stored.version > 1) ? stored : undefined;
}

export async function writePublishRecord(target: PublishTarget, { files, pending }: PublishRecord) {
  const sorted = (map: Map<string, string>) =>
    Object.fromEntries([...map].sort(([a], [b]) => (a < b ? -1 : 1)));
  const json = JSON.stringify({ version: 1, files: sorted(files), pending: sorted(pending) }, null, 1);
  await target.write(PUBLISH_RECORD_FILE, Buffer.from(`${json}\n`), "application/json");
}

export async function hashAtTarget(target: PublishTarget, path: string): Promise<string | undefined> {
  const bytes = await target.read(path);
  return bytes && hashOf(bytes);
}

/** Records what an interrupted run left at a pending path. A file that we did not send is not recorded as ours. */
export function resolvePendingPath({ files, pending }: PublishRecord, path: string, found?: string): void {
  if (found === undefined) files.delete(path);
  else if (found === pending.get(path)) files.set(path, found);
  else if (files.has(path) && found !== files.get(path)) files.set(path, UNKNOWN_HASH);
  pending.delete(path);
}
