/**
 * The checksum of the log of old addresses. An import appends to it line by line, and hashing it for each line would
 * take quadratic time. So its checksum may lag behind, and then holds for the part of the file that it covers.
 */
import { ConfinedFolder } from "../archive/folder.ts";
import { isCleanCheckout } from "../archive/git.ts";
import { OFFPRINT_FOLDER } from "../archive/writer.ts";
import { type Checksum, checksumOfBytes, isSameContent, type MeasuredFile, measureFile } from "./checksum.ts";
import { ChecksumStore, checksumsIn, isFolderError } from "./store.ts";

const IMPORT_LOG = `${OFFPRINT_FOLDER}/imported.jsonl`;

/** Returns true if `path` is the log, and it still starts with what was recorded. */
export function hasLogOnlyGrown(path: string, recorded: Checksum[], found?: MeasuredFile): boolean {
  if (path !== IMPORT_LOG || !found?.bytes) return false;
  const withLf = Buffer.from(found.bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1");
  return [found.bytes, withLf].some((bytes) =>
    recorded.some((start) => isSameContent(start, checksumOfBytes(bytes.subarray(0, start.size), 0))),
  );
}

/** Brings the log's checksum up to date. A log that has changed in any other way is left for `verify` to find. */
export async function recordImportLog(archive: string): Promise<void> {
  const folder = new ConfinedFolder(archive);
  try {
    const size = folder.stat(IMPORT_LOG)?.size;
    if (!size) return;
    const store = new ChecksumStore(folder);
    const recorded = checksumsIn(store.latest(IMPORT_LOG));
    if (recorded.some((checksum) => checksum.size === size)) return;
    // A checkout that nobody has changed must stay so, or the next pull may be refused.
    if (await isCleanCheckout(folder.root)) return;
    const found = await measureFile(folder, IMPORT_LOG);
    // A log too large to be read whole could not be told from a damaged one once it has grown.
    if (found && !found.bytes) store.record(IMPORT_LOG, null);
    else if (found && (recorded.length === 0 || hasLogOnlyGrown(IMPORT_LOG, recorded, found)))
      store.record(IMPORT_LOG, found);
    store.flush();
  } catch (error) {
    if (!isFolderError(error)) throw error;
  }
}
