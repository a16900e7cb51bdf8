import { hashOf, OffprintError, type Problem } from "../../core/index.ts";
import { isPublishable, partOf, type Target } from "./target.ts";

/** Kept at the target, so that any machine can publish and a wiped target is sent everything. */
export const RECORD_FILE = ".offprint-published.json";
/** In place of a hash. It equals no file's, so the file is sent again and never removed. */
export const UNKNOWN = "";

export interface PublishRecord {
  /** What we put there: path to hash. */
  files: Map<string, string>;
  /** Paths about to change, each with the hash that it is to have. Written before they are touched. */
  pending: Map<string, string>;
}

export async function readRecord(target: Target, problems: Problem[]): Promise<PublishRecord> {
  const bytes = await target.read(RECORD_FILE);
  // Where a server cannot rename, a record cut short has its whole twin still beside it.
  const stored = bytes && (parse(bytes) ?? parse(await target.read(partOf(RECORD_FILE))));
  const report = (message: string) =>
    problems.push({ item: RECORD_FILE, code: "publish-bad-record", message });
  if (bytes && !stored) {
    report(
      "damaged, so every file is sent again. Files left from earlier builds have to be removed by hand.",
    );
  }
  if (stored && stored.version > 1) {
    throw new OffprintError(
      "newer-version",
      `${RECORD_FILE} was written by a newer Offprint. Upgrade this one.`,
    );
  }
  // Whoever can write to the target can write the record, so its paths are checked like any input.
  const checked = (entries: object = {}) =>
    new Map<string, string>(
      Object.entries(entries).filter(([path, hash]) => {
        if (isPublishable(path) && typeof hash === "string") return true;
        report(`its entry ${JSON.stringify(path)} is ignored, as Offprint cannot have written it.`);
        return false;
      }),
    );
  return { files: checked(stored?.files), pending: checked(stored?.pending) };
}

function parse(bytes?: Uint8Array): { version: number; files: object; pending: object } | undefined {
  try {
    const { version, files, pending } = JSON.parse(new TextDecoder().decode(bytes));
    const whole = version === 1 && files instanceof Object && pending instanceof Object;
    return whole || version > 1 ? { version, files, pending } : undefined;
  } catch {
    return undefined;
  }
}

export async function writeRecord(target: Target, { files, pending }: PublishRecord): Promise<void> {
  const sorted = (map: Map<string, string>) =>
    Object.fromEntries([...map].sort(([a], [b]) => (a < b ? -1 : 1)));
  const json = JSON.stringify({ version: 1, files: sorted(files), pending: sorted(pending) }, null, 1);
  await target.write(RECORD_FILE, Buffer.from(`${json}\n`), "application/json");
}

export async function hashAt(target: Target, path: string): Promise<string | undefined> {
  const bytes = await target.read(path);
  return bytes && hashOf(bytes);
}

/** Enters what an interrupted run left at a pending path. A file that is not the one we sent stays foreign. */
export function settle({ files, pending }: PublishRecord, path: string, found: string | undefined): void {
  if (found === undefined) files.delete(path);
  else if (found === pending.get(path)) files.set(path, found);
  else if (files.has(path) && found !== files.get(path)) files.set(path, UNKNOWN);
  pending.delete(path);
}
