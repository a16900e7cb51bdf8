import { type Note, notePath, sidecarText } from "../archive/sidecars.ts";
import type { Writer } from "../archive/writer.ts";
import type { Entry } from "../ledger/entries.ts";

/**
 * Makes `note` the note of a file that was read, in place of that of its entry. False if that failed:
 * a read-only archive can still be read, and without the note a restore takes the dates from the file.
 */
export function keepNote(writer: Writer, file: string, note: Note | undefined, before?: Entry): boolean {
  try {
    if (before?.read) writer.folder.remove(notePath(before.file));
    if (note) writer.put(notePath(file), sidecarText(note));
    return true;
  } catch {
    return false;
  }
}
