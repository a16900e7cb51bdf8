import { type NodeSnapshot, sidecarText, snapshotPath } from "../archive/sidecars.ts";
import type { ArchiveWriter } from "../archive/writer.ts";
import type { LedgerEntry } from "../ledger/entries.ts";

/**
 * Makes `note` the note of a file that was read, in place of that of its entry. False if that failed:
 * a read-only archive can still be read, and without the note a restore takes the dates from the file.
 */
export function saveSnapshot(
  writer: ArchiveWriter,
  file: string,
  snapshot: NodeSnapshot | undefined,
  before?: LedgerEntry,
): boolean {
  try {
    if (before?.read) writer.folder.remove(snapshotPath(before.file));
    if (snapshot) writer.put(snapshotPath(file), sidecarText(snapshot));
    return true;
  } catch {
    return false;
  }
}
