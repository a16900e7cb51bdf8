import { caseFoldedPath } from "../../format/index.ts";
import { foldersAbove } from "../url-paths.ts";
import type { BuildContext } from "./context.ts";
import type { BuildReport } from "./report.ts";
import type { RouteFileEntry } from "./route-table.ts";

function withFolders(file: string): string[] {
  const key = caseFoldedPath(file);
  return [...foldersAbove(key), key];
}

/** Matches stale files that block these entries: the same name in another case, or a file in a folder's place. */
export function blockingFileMatcher(entries: RouteFileEntry[]): (stale: string) => boolean {
  let wanted: { files: Set<string>; paths: Set<string> } | undefined;
  return (stale) => {
    const files = (): string[] => entries.flatMap(({ file }) => file ?? []);
    wanted ??= { files: new Set(files().map(caseFoldedPath)), paths: new Set(files().flatMap(withFolders)) };
    return (
      wanted.paths.has(caseFoldedPath(stale)) || withFolders(stale).some((path) => wanted?.files.has(path))
    );
  };
}

/** Removes built files that no route owns any more, if `isIncluded` accepts them. */
export function removeStaleFiles(
  { table, output }: BuildContext,
  kept: Set<string>,
  report: BuildReport,
  isIncluded: (file: string) => boolean = () => true,
): void {
  for (const file of table.releasedFiles) {
    if (table.ownerOf(file)) table.releasedFiles.delete(file);
    else if (!kept.has(file) && isIncluded(file) && output.tryToRemove(file, report))
      table.releasedFiles.delete(file);
  }
}
