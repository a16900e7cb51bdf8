/** Records in the archive's checksums what a batch did to page files and typed sources. */
import { filePathForNode } from "../../format/index.ts";
import { type FileState, readFileState } from "../archive/file-state.ts";
import { isTypedSourceDamaged, sidecarText, type TypedSource, typedSourcePath } from "../archive/sidecars.ts";
import { checksumOfBytes, hasSameTime } from "../checksums/checksum.ts";
import { checksumsIn, matchesAny } from "../checksums/store.ts";
import type { EditedFile, NewFile } from "../sync-facts.ts";
import type { SyncBatch } from "./batch.ts";

/** A source that is damaged, as after a conflict in git, may hold the only copy of what was typed. */
export function keepDamagedSource(batch: SyncBatch, uuid: string, page: string, next?: TypedSource): void {
  const { writer, checksums } = batch;
  const path = typedSourcePath(uuid);
  const file = writer.folder.has(path) ? readFileState(writer.folder, path) : undefined;
  if (!file?.bytes) return;
  const lines = checksums.latest(path);
  if (matchesAny(lines, checksumOfBytes(file.bytes, file.mtimeMs, file.hash))) return;
  const isDamaged = checksumsIn(lines).length > 0 || isTypedSourceDamaged(writer.folder, uuid);
  if (!isDamaged || (next && file.bytes.equals(Buffer.from(sidecarText(next))))) return;
  const kept = writer.moveAside(file, "kept", page);
  batch.vacated.add(path);
  batch.notify(uuid, page, "kept-copy", `its typed source was damaged, and is kept as ${kept}.`);
}

export function writeTypedSource({ writer, checksums }: SyncBatch, uuid: string, source: TypedSource): void {
  const [path, text] = [typedSourcePath(uuid), sidecarText(source)];
  checksums.record(path, checksumOfBytes(Buffer.from(text), writer.put(path, text)));
}

/** How a file that was read compared with its checksum. */
export type ReadCheck = { file: string; matches: boolean; keptItsTime: boolean };

/** Records a file that was read, and gives its checksum. */
export async function recordReadFile(batch: SyncBatch, file: FileState, change: EditedFile | NewFile) {
  const { checksums, git } = batch;
  const { page, hasSource } = change;
  if (hasSource && page.uuid) await checksums.recordFromDisk(typedSourcePath(page.uuid));
  // The file may have been moved while no Offprint was looking.
  if (change.kind === "new" && !change.copyOf && page.id !== undefined && page.alias !== undefined) {
    const writtenAs = filePathForNode({ id: page.id, alias: page.alias });
    if (writtenAs !== file.path) batch.vacated.add(writtenAs);
  }
  if (!file.bytes) return undefined;
  const [lines, found] = [checksums.latest(file.path), checksumOfBytes(file.bytes, file.mtimeMs, file.hash)];
  const keptItsTime = checksumsIn(lines).some((recorded) => hasSameTime(recorded, found));
  const matches = matchesAny(lines, found);
  // An edit that was committed without its checksum must leave the checkout clean. See `isCleanCheckout`.
  const needsLine = !matches || lines.length > 1;
  if (needsLine && !((await git.tracksChecksums()) && (await git.hasCheckedOut(file))))
    checksums.record(file.path, found, lines);
  if (checksumsIn(lines).length > 0) batch.readChecks.push({ file: file.path, matches, keptItsTime });
  return found;
}

export function flushChecksums({ checksums, vacated, writer, bulk }: SyncBatch): void {
  for (const path of vacated) if (!writer.folder.has(path)) checksums.record(path, null);
  if (bulk) checksums.flushIfDue();
  else checksums.flush();
}
