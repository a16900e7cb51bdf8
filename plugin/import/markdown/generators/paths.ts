/** For `a/b/c.md`, returns `a/b`, `a` and "". */
export function parentFolders(path: string): string[] {
  const parts = path.split("/");
  return parts.map((_part, at) => parts.slice(0, at).join("/")).reverse();
}

/** Turns a folder as a config file names it (`./src/`) into the form used here (`src`). */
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
export function pathInFolder(folder: string, path: string): string {
  return path.slice(folder ? folder.length + 1 : 0);
}

/** Splits `https://example.org/blog/` into `https://example.org` and `/blog`. Either may be missing. */
export function splitSiteUrl(url: unknown): { origin: string; basePath: string } {
  const [, origin = "", path] = /^((?:https?:)?\/\/[^/]*)?(.*)$/is.exec(String(url ?? "").trim()) ?? [];
  const folder = normaliseFolderPath(path);
  return { origin, basePath: folder && `/${folder}` };
}
