import { fileKey } from "../../format/index.ts";
import type { Workshop } from "./maker.ts";
import { type BuildReport, notRemoved } from "./report.ts";
import type { Entry } from "./table.ts";

function withFolders(file: string): string[] {
  const names = fileKey(file).split("/");
  return names.map((_, index) => names.slice(0, index + 1).join("/"));
}

/** Tells the stale files that would keep these entries' files from being written, on any system. */
export function inTheWayOf(entries: Entry[]): (stale: string) => boolean {
  let wanted: { files: Set<string>; paths: Set<string> } | undefined;
  return (stale) => {
    const files = (): string[] => entries.flatMap(({ file }) => file ?? []);
    wanted ??= { files: new Set(files().map(fileKey)), paths: new Set(files().flatMap(withFolders)) };
    return wanted.paths.has(fileKey(stale)) || withFolders(stale).some((path) => wanted?.files.has(path));
  };
}

/** Removes files that nothing wants any more, among those that `isIncluded` picks. */
export function sweep(
  { table, output }: Workshop,
  kept: Set<string>,
  report: BuildReport,
  isIncluded: (file: string) => boolean = () => true,
): void {
  for (const file of table.released) {
    if (table.ownerOf(file)) table.released.delete(file);
    else if (!kept.has(file) && isIncluded(file)) {
      try {
        if (output.remove(file)) report.removed.push(file);
        table.released.delete(file);
      } catch (error) {
        if (!report.problems.some(({ item }) => item === file)) report.problems.push(notRemoved(file, error));
      }
    }
  }
}
