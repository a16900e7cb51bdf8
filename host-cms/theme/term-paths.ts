import { canonicalPath, percentEncodePath } from "../../plugin/format/index.ts";
import type { Term } from "../database/index.ts";

/** Path segments that the CMS uses for itself, so a vocabulary with such a name needs another spelling. */
const TAKEN = /^(?:admin|api|files|healthz|index|node|page|search)$/i;

/** A name that a path cannot spell, such as `..` or `a/b`, is written in hex after a tilde. */
function segmentOf(name: string, isTaken = false): string {
  const isPlain = !isTaken && canonicalPath(name) === name && !/^(?:\.\.?$|~)|[/\\]/.test(name);
  return isPlain ? name : `~${Buffer.from(name).toString("hex")}`;
}

export function nameOfPathSegment(segment: string): string {
  return /^~(?:[0-9a-f]{2})+$/.test(segment)
    ? Buffer.from(segment.slice(1), "hex").toString().replaceAll("\0", "")
    : segment;
}

export function vocabularyPath(vocabulary: string): string {
  return segmentOf(vocabulary, TAKEN.test(vocabulary));
}

export function termPath({ vocabulary, name }: Term): string {
  return `${vocabularyPath(vocabulary)}/${segmentOf(name)}`;
}

export function termUrl(term: Term): string {
  return `/${percentEncodePath(termPath(term))}`;
}

/** The term that a site path would stand for. */
export function termAtPath(path: string): Term | undefined {
  const [vocabulary = "", ...name] = path.split("/");
  return name.length > 0
    ? { vocabulary: nameOfPathSegment(vocabulary), name: nameOfPathSegment(name.join("/")) }
    : undefined;
}
