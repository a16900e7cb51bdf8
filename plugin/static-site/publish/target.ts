import { hashOf } from "../../core/index.ts";

/** A place to publish to. Paths are relative, use `/`, and have passed `isPublishable` or are our own. */
export interface Target {
  /** How many calls may be under way at once. */
  concurrency: number;
  /** Undefined when there is no such file. */
  read(path: string): Promise<Uint8Array | undefined>;
  /** Visitors see the old content or the new, never a part. */
  write(path: string, bytes: Uint8Array, contentType: string): Promise<void>;
  /** Also removes the folders that this empties. A missing file is no fault. */
  remove(path: string): Promise<void>;
  /** Whether a file of this size is there. Only where asking costs next to nothing. */
  holds?(path: string, size: number): Promise<boolean>;
  close?(): void;
}

/** The code of an error that concerns the connection and not one file, so that trying again may help. */
export const UNREACHABLE = "publish-unreachable";

/** Where a file is written before it is renamed into place. Fixed, so that the next run can clear it away. */
export function partOf(path: string): string {
  return `.offprint-${hashOf(path)}.part`;
}

/** The folders above `path`, outermost first. */
export function foldersAbove(path: string): string[] {
  const names = path.split("/");
  return names.slice(1).map((_, index) => names.slice(0, index + 1).join("/"));
}

export function isReserved(path: string): boolean {
  return path.toLowerCase().startsWith(".offprint");
}

/** Whether `path` stays below the target on every system, and cannot break out of an FTP command. */
export function isPublishable(path: string): boolean {
  if (isReserved(path) || /[\p{Cc}\p{Cs}\\]/u.test(path)) return false;
  // Windows ignores dots and spaces at the end of a name, so ".. " would climb as ".." does.
  return path.split("/").every((name) => !/^[. ]*$/.test(name));
}
