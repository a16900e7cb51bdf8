import { portableFileName } from "../format/index.ts";

/** A path segment as a file name that is valid on every system. Windows would drop a final dot or space. */
export function safeFileName(segment: string): string {
  const name = portableFileName(segment.normalize("NFC"));
  return name.replace(/\p{Cc}|[. ]$/gu, (mark) => `%${Buffer.from(mark).toString("hex").toUpperCase()}`);
}
