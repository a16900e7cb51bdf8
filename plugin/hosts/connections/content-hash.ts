/** The hash in a link's `local`. It has a piece for each part of a node, so it also tells which parts have changed. */
import { hashOf, type NodeInput, sortedKeys } from "../../core/index.ts";
import type { NodeContent } from "../../mirror/index.ts";
import { LINK_FIELD } from "./link.ts";

/** Files hold these hashes, so the order never changes. */
const PARTS = [
  "type",
  "title",
  "alias",
  "status",
  "author",
  "description",
  "created",
  "format",
  "body",
  "terms",
  "fields",
] as const;
const PIECE_LENGTH = 8;

type Part = (typeof PARTS)[number];

function partHash(content: NodeInput, part: Part): string {
  const value = part === "fields" ? { ...content.fields, [LINK_FIELD]: undefined } : content[part];
  return hashOf(JSON.stringify(value ?? null, sortedKeys)).slice(0, PIECE_LENGTH);
}

/** It is the same after a restore from the node's file. */
export function contentHash(content: NodeInput): string {
  return PARTS.map((part) => partHash(content, part)).join("");
}

/**
 * Puts the content that `hash` describes together, from whichever version still has each part. Undefined if a part
 * is in none, unless they all agree on it. `versions[0]` gives what is not hashed.
 */
export function contentFromHash<Content extends NodeContent>(
  hash: string,
  versions: [Content, ...NodeContent[]],
): Content | undefined {
  const content = { ...versions[0] };
  for (const [index, part] of PARTS.entries()) {
    const hashes = versions.map((version) => partHash(version, part));
    const source = versions[hashes.indexOf(hash.slice(index * PIECE_LENGTH, (index + 1) * PIECE_LENGTH))];
    if (!source && new Set(hashes).size > 1) return undefined;
    if (source) Object.assign(content, { [part]: source[part] }, part === "body" && { html: source.html });
  }
  return { ...content, fields: { ...content.fields, [LINK_FIELD]: versions[0].fields[LINK_FIELD] } };
}
