/** The folders that hold a file, nearest first, down to "" for the root. */
export function parentFolders(path: string): string[] {
  const parts = path.split("/");
  return parts.map((_part, at) => parts.slice(0, at).join("/")).reverse();
}

/** A folder as settings name it (`./src/`), in the form that paths have here. */
export function normaliseFolderPath(asWritten: unknown): string {
  return String(asWritten ?? "")
    .split(/[/\\]/)
    .filter((part) => part !== "" && part !== ".")
    .join("/");
}

export function isInFolder(folder: string, path: string): boolean {
  return folder === "" || path.startsWith(`${folder}/`);
}

/** `path` without `folder`, which it must be below. */
export function relativeTo(folder: string, path: string): string {
  return path.slice(folder ? folder.length + 1 : 0);
}
