/** The quick check of side files: all that has a checksum and is not a page, such as typed sources and uploads. */
import type { Stats } from "node:fs";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { isUploadPath } from "../../format/index.ts";
import { hasStableSignature } from "../archive/file-state.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import { listSideFiles } from "../archive/listing.ts";
import { readTypedSource, uuidOfTypedSource } from "../archive/sidecars.ts";
import { readAllChecksums } from "../checksums/all.ts";
import { type Checksum, hasSameTime, measureFile, withoutBytes } from "../checksums/checksum.ts";
import { hasLogOnlyGrown } from "../checksums/import-log.ts";
import { ChecksumStore, checksumsIn, matchesAny } from "../checksums/store.ts";
import type { Note } from "../ledger/notes.ts";
import type { FileReport } from "../ledger/reports.ts";
import type { MirrorContext } from "../options.ts";
import { backupRemedy } from "../remedies.ts";
import { doesBodyGiveHtml } from "../scan/typed-source-check.ts";

export interface SideFileCheck {
  /** Files that differ from their checksum, or sources without one that do not give their page. */
  changed: Map<string, { recorded?: Checksum; found?: Checksum }>;
  /** Files that are in order, and have no checksum yet. */
  unrecorded: Map<string, Checksum>;
  before: Note<"side-files"> | undefined;
  checkedUpTo: number;
}

const SIDE_FILE_LINE = / "(?:files|\.offprint)\//;
const BATCH = 250;

/** Moves to `changed` each source that neither is its node's body nor gives its own HTML. */
async function judgeUnrecordedSources({ host }: MirrorContext, folder: ConfinedFolder, check: SideFileCheck) {
  const sources = [...check.unrecorded].filter(([path]) => uuidOfTypedSource(path));
  for (let start = 0; start < sources.length; start += BATCH) {
    const some = sources.slice(start, start + BATCH);
    const nodes = await host.load(some.flatMap(([path]) => uuidOfTypedSource(path) ?? []));
    for (const [path, found] of some) {
      const uuid = uuidOfTypedSource(path) ?? "";
      const [source, node] = [readTypedSource(folder, uuid), nodes.find((other) => other.uuid === uuid)];
      const isNodes = source?.body === node?.body && source?.html === node?.html;
      if (source && (isNodes || (await doesBodyGiveHtml(source, false)))) continue;
      check.unrecorded.delete(path);
      check.changed.set(path, { found });
    }
  }
}

function statOf(folder: ConfinedFolder, path: string): Stats | undefined {
  try {
    return folder.stat(path);
  } catch {
    return undefined;
  }
}

/** Reads only the files whose size or change time shows that something has happened to them, unless `all`. */
export async function checkSideFiles(context: MirrorContext, folder: ConfinedFolder, all: boolean) {
  const before = await context.ledger.notes.get("side-files");
  const { checkedUpTo = 0, changed = [] } = before ?? {};
  const check: SideFileCheck = { changed: new Map(), unrecorded: new Map(), before, checkedUpTo };
  const [started, suspects] = [Date.now(), new Set(changed)];
  const { latest } = await readAllChecksums(folder, SIDE_FILE_LINE).catch(() => ({ latest: undefined }));
  let count = 0;
  for (const path of new Set([...listSideFiles(folder), ...(latest?.keys() ?? [])])) {
    if (++count % 500 === 0) await yieldToEventLoop();
    const [lines, stats] = [latest?.get(path), statOf(folder, path)];
    const [recorded] = checksumsIn(lines);
    // A missing source is the mirror's to write again, and a missing upload matters only while a page uses it.
    if (!stats && recorded && !isUploadPath(path) && !uuidOfTypedSource(path))
      check.changed.set(path, { recorded });
    if (!stats) continue;
    if (recorded && !all && stats.ctimeMs <= checkedUpTo && !suspects.has(path)) continue;
    // Some file systems keep whole seconds, so a change just before the start may share its time with one after.
    const margin = stats.ctimeMs % 1000 === 0 ? 2000 : 25;
    if (hasStableSignature(stats))
      check.checkedUpTo = Math.max(check.checkedUpTo, Math.min(stats.ctimeMs, started - margin));
    const measured = await measureFile(folder, path).catch(() => undefined);
    const found = measured && withoutBytes(measured);
    if (!recorded && found) check.unrecorded.set(path, found);
    else if (recorded && !(found && matchesAny(lines, found))) check.changed.set(path, { recorded, found });
  }
  await judgeUnrecordedSources(context, folder, check);
  return check;
}

/** Returns true if an upload was in order at the last check, and has been saved since. */
function isEditedUpload(path: string, { changed, before }: SideFileCheck): boolean {
  const { recorded, found } = changed.get(path) ?? {};
  if (uuidOfTypedSource(path) || !recorded || !found || !before || before.changed.includes(path))
    return false;
  return found.size > 0 && !hasSameTime(recorded, found) && found.mtimeMs > before.checkedUpTo;
}

function reportOf(path: string, { changed }: SideFileCheck, { remedies }: MirrorContext): FileReport {
  const { recorded, found } = changed.get(path) ?? {};
  const size =
    found?.size === 0 ? "it is empty" : `it has ${found?.size} bytes in place of ${recorded?.size}`;
  const differs =
    recorded && found?.size !== recorded.size ? size : "its content is not what Offprint recorded";
  const ifMeant = uuidOfTypedSource(path) ? "" : ` If it was changed on purpose, run ${remedies.accept}.`;
  const message = `${found ? differs : "it is missing or cannot be read"}. ${backupRemedy(remedies)}.${ifMeant}`;
  return { file: path, uuid: null, state: "damaged", message };
}

/**
 * Ends the check, after a run's steps: records new files, and reports those that still differ. With `takesEdits`,
 * an upload that someone has replaced is taken as it is, as an edited page is. Gives the paths of those too.
 */
export async function settleSideFiles(
  context: MirrorContext,
  folder: ConfinedFolder,
  check: SideFileCheck,
  { dryRun, takesEdits }: { dryRun?: boolean; takesEdits: boolean },
): Promise<{ reports: FileReport[]; taken: string[] }> {
  const [reports, taken]: [FileReport[], string[]] = [[], []];
  const settle = async (): Promise<void> => {
    const store = new ChecksumStore(folder);
    for (const [path, checksum] of check.unrecorded)
      if (checksumsIn(store.latest(path)).length === 0 && folder.has(path)) store.record(path, checksum);
    // The run, or a save in another process, may have written the file since it was checked.
    for (const path of check.changed.keys()) {
      const [lines, found] = [store.latest(path), await measureFile(folder, path).catch(() => undefined)];
      if (found ? matchesAny(lines, found) : checksumsIn(lines).length === 0) continue;
      if (found && hasLogOnlyGrown(path, checksumsIn(lines), found)) continue;
      if (takesEdits && found && isEditedUpload(path, check)) {
        store.record(path, withoutBytes(found));
        taken.push(path);
      } else reports.push(reportOf(path, check, context));
    }
    if (!dryRun) store.flush();
  };
  if (check.changed.size + check.unrecorded.size > 0) await context.host.sql.transaction(settle);
  const changed = reports.map(({ file }) => file);
  if (!dryRun) await context.ledger.notes.put("side-files", { checkedUpTo: check.checkedUpTo, changed });
  return { reports, taken };
}
