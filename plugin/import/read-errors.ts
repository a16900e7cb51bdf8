import { errorCode, errorMessage, OffprintError } from "../core/index.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path.",
  ENOTDIR: "there is no such file or folder. Check the path.",
  EACCES: "permission was denied. Make it readable.",
  EISDIR: "it is a folder. Name the file inside it.",
};

/** Explains a file system error, with the remedy. */
export function describeReadError(error: unknown): string {
  return `not read: ${CAUSES[errorCode(error)] ?? errorMessage(error)}`;
}

export function unreadablePathError(path: string, error: unknown): OffprintError {
  if (error instanceof OffprintError) return error;
  return new OffprintError("unreadable", `${path}: ${describeReadError(error)}`, { cause: error });
}

/** Runs `read`, and turns a system error into an OffprintError that names `path`. */
export async function readOrThrowUnreadable<T>(path: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw unreadablePathError(path, error);
  }
}

/** The result of `read`, or undefined if it throws. */
export function undefinedIfThrows<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
