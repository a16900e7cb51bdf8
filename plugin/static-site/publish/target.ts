import { hashOf } from "../../core/index.ts";

/** A place to publish to. Paths are relative, use `/`, and have passed `isPublishablePath` or are our own. */
export interface PublishTarget {
  /** How many calls may be under way at once. */
  concurrency: number;
  /** Undefined when there is no such file. */
  read(path: string): Promise<Uint8Array | undefined>;
  /** Visitors see the old content or the new, never a part. */
  write(path: string, bytes: Uint8Array, contentType: string): Promise<void>;
  /** Also removes the folders that this empties. A missing file is not an error. */
  remove(path: string): Promise<void>;
  /** Whether a file of this size is there. Only targets where this is cheap implement it. */
  holds?(path: string, size: number): Promise<boolean>;
  close?(): void;
}

/** The code of an error that concerns the connection and not one file, so that trying again may help. */
export const UNREACHABLE_ERROR_CODE = "publish-unreachable";

/** The temporary name that a file is uploaded under. It is predictable, so that the next run can remove it. */
export function partialUploadName(path: string): string {
  return `.offprint-${hashOf(path)}.part`;
}

export function isOffprintFile(path: string): boolean {
  return path.toLowerCase().startsWith(".offprint");
}

/** Whether `path` stays below the target on every system, and cannot break out of an FTP command. */
export function isPublishablePath(path: string): boolean {
  if (isOffprintFile(path) || /[\p{Cc}\p{Cs}\\]/u.test(path)) return false;
  // Windows ignores dots and spaces at the end of a name, so ".. " would climb as ".." does.
  return path.split("/").every((name) => !/^[. ]*$/.test(name));
}

/** Undefined if the file is missing or damaged. */
export function parseJsonFile<Value>(bytes: Uint8Array | undefined): Value | undefined {
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) ?? undefined;
  } catch {
    return undefined;
  }
}
