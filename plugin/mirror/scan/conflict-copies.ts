import { isHomeOf, originalOfConflictCopy } from "../../format/index.ts";
import type { EntryTable } from "../ledger/entries.ts";
import type { FileReport } from "../ledger/reports.ts";
import type { DeclaredIdentity } from "./peek-identity.ts";

type ClaimedFile = DeclaredIdentity & { file: string };

/** A page whose own alias happens to look like the name of a conflict copy is none. */
export function isConflictCopy({ file, id = 0, alias = null }: ClaimedFile): boolean {
  return originalOfConflictCopy(file) !== undefined && !isHomeOf(file, { id, alias });
}

export function conflictCopyMessage(original: string): string {
  return `it is a conflict copy of ${original}, left by git or a sync program. Move any edits that you want into that file, and delete the copy. To make it a page of its own, rename it.`;
}

/** Each copy's report, which belongs to the page that the copy was made from. */
export async function reportConflictCopies(
  entries: EntryTable,
  copies: ClaimedFile[],
): Promise<FileReport[]> {
  if (copies.length === 0) return [];
  const originalOf = (file: string): string => originalOfConflictCopy(file) ?? file;
  const byUuid = await entries.byUuids(copies.flatMap(({ uuid }) => uuid ?? []));
  const byFile = await entries.byFiles(copies.map(({ file }) => originalOf(file)));
  return copies.map(({ file, uuid = "" }) => {
    const page = byFile.get(originalOf(file)) ?? byUuid.get(uuid);
    const message = `not read: ${conflictCopyMessage(page?.file ?? originalOf(file))}`;
    return { file, uuid: page?.uuid ?? null, state: "conflict-copy", message };
  });
}

/** For published nodes whose file is a conflict copy of another's. A database may hold these from a release that read such files. */
export async function reportPublishedCopies(entries: EntryTable, uuids: string[]): Promise<FileReport[]> {
  if (uuids.length === 0) return [];
  return [...(await entries.byUuids(uuids)).values()]
    .filter(({ declaredUuid }) => declaredUuid !== undefined)
    .map(({ file, uuid, id }) => ({
      file,
      uuid,
      state: "conflict-copy",
      message: `it is a conflict copy of ${originalOfConflictCopy(file)}, and is public as node ${id}. Make that node a draft, or delete it.`,
    }));
}
