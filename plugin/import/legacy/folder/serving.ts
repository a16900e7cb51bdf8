import { fileKey } from "../../../format/index.ts";

/** The path below the prefix that a request names, decoded once. Undefined if it is not under the prefix. */
export function pathBelow(prefix: string, requestPath: string): string | undefined {
  let path: string;
  try {
    path = decodeURIComponent(requestPath.replace(/[?#].*/s, ""));
  } catch {
    return undefined;
  }
  const segments = path.split(/[/\\]/).filter(Boolean);
  const depth = prefix ? prefix.split("/").length : 0;
  return fileKey(segments.slice(0, depth).join("/")) === fileKey(prefix)
    ? segments.slice(depth).join("/")
    : undefined;
}
