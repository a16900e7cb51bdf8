import { portableName } from "../format/index.ts";

/** Undoes one layer of percent-encoding, as a web server does. */
export function decodeUrlPath(path: string): string {
  if (!path.includes("%")) return path;
  return path.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

/** One part of a path as a name that every system can hold. Windows drops a final dot or space. */
export function safeName(segment: string): string {
  const name = portableName(segment.normalize("NFC"));
  return name.replace(/\p{Cc}|[. ]$/gu, (mark) => `%${Buffer.from(mark).toString("hex").toUpperCase()}`);
}
