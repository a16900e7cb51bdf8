import { originalOfConflictCopy } from "../../format/index.ts";
import type { LedgerEntryTable } from "../ledger/entries.ts";
import type { FileReport } from "../ledger/reports.ts";
import { type DeclaredFile, isAtDeclaredPath } from "./peek-identity.ts";

/** Judges by the file's name, unless the page's own alias happens to look like that, as `API_BASE_2` does. */
export function isConflictCopy(declared: DeclaredFile): boolean {
  return originalOfConflictCopy(declared.file) !== undefined && !isAtDeclaredPath(declared);
}

export function conflictCopyMessage(original: string): string {
  return `it is a conflict copy of ${original}, left by git or a sync program. Move any edits that you want into that file, and delete the copy. To make it a page of its own, rename it.`;
}

/** Reports each copy on the node that it was made from. */
export async function reportConflictCopies(entries: LedgerEntryTable, copies: DeclaredFile[]) {
  const originalOf = (file: string): string => originalOfConflictCopy(file) ?? file;
  const byUuid = await entries.byUuids(copies.flatMap(({ uuid }) => uuid ?? []));
  const byFile = await entries.byFiles(copies.map(({ file }) => originalOf(file)));
  return copies.map(({ file, uuid = "" }): FileReport => {
    const page = byFile.get(originalOf(file)) ?? byUuid.get(uuid);
    const message = `not read: ${conflictCopyMessage(page?.file ?? originalOf(file))}`;
    return { file, uuid: page?.uuid ?? null, state: "conflict-copy", message };
  });
}

/** Reports published nodes that were made from a conflict copy, which an earlier release could do. */
export async function reportLiveConflictCopies(
  entries: LedgerEntryTable,
  uuids: string[],
): Promise<FileReport[]> {
  return [...(await entries.byUuids(uuids)).values()]
    .filter(({ declaredUuid }) => declaredUuid !== undefined)
    .map(({ file, uuid, id }) => ({
      file,
      uuid,
      state: "conflict-copy",
      message: `it is a conflict copy of ${originalOfConflictCopy(file)}, and is public as node ${id}. Make that node a draft, or delete it.`,
    }));
}
