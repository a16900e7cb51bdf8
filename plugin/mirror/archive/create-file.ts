// The file-writing thread loads this module. It imports only from Node, so that the thread starts fast.
import fs from "node:fs";

export interface FileToCreate {
  path: string;
  content: string | Uint8Array;
  /**
   * For a folder that others are editing: the file is written at `scratchPath` and then hard-linked, so that it
   * appears whole. Its modification time is set back by `backdateMs`, so that even an immediate edit changes it.
   */
  atomic?: { scratchPath: string; backdateMs: number };
}

export interface CreatedFileStats extends Pick<fs.Stats, "size" | "mtimeMs" | "ctimeMs"> {
  /** False if the file's time is not the one that `atomic` set, so it may have been edited already. */
  isUntouched: boolean;
}

/** Creates a file, and throws if there is one already. A failed write leaves nothing behind. */
export function createFileExclusively({ path, content, atomic }: FileToCreate): CreatedFileStats {
  const descriptor = fs.openSync(atomic?.scratchPath ?? path, "wx");
  const backdated = Date.now() - (atomic?.backdateMs ?? 0);
  try {
    fs.writeFileSync(descriptor, content);
    if (!atomic) return createdFile(fs.fstatSync(descriptor));
    fs.futimesSync(descriptor, backdated / 1000, backdated / 1000);
    fs.linkSync(atomic.scratchPath, path);
  } catch (error) {
    if (!atomic) fs.rmSync(path, { force: true });
    throw error;
  } finally {
    fs.closeSync(descriptor);
    if (atomic) fs.unlinkSync(atomic.scratchPath);
  }
  // Only now, because removing the scratch name changes the file's ctime.
  return createdFile(fs.lstatSync(path), backdated);
}

function createdFile({ size, mtimeMs, ctimeMs }: fs.Stats, expectedMtimeMs = mtimeMs): CreatedFileStats {
  return { size, mtimeMs, ctimeMs, isUntouched: Math.abs(mtimeMs - expectedMtimeMs) < 1 };
}
