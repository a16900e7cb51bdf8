/** What `conflicts show` prints: the three versions of each part that clashes. */
import { clashingBlocks } from "../../plugin/html/index.ts";
import type { Conflict } from "../../plugin/index.ts";
import { createHtmlComparisonKey, type NodeContent } from "../../plugin/mirror/index.ts";
import type { Site } from "../features/index.ts";

type Texts = Record<keyof Conflict["versions"], string>;

/** A connection's conflict has the remote CMS where a file's has this one. */
const CONNECTION_SIDES = { base: "base", cms: "remote", file: "local" };
const SIDES = ["base", "cms", "file"] as const;
/** In a long paragraph, how many words are shown before and after those that differ. */
const CONTEXT_WORDS = 12;

function partOf(content: NodeContent, part: string): string {
  const value = part.startsWith("fields.")
    ? content.fields[part.slice("fields.".length)]
    : content[part as keyof NodeContent];
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "(none)");
}

function textsOf({ versions: { base, cms, file } }: Conflict, part: string): Texts {
  return { base: partOf(base, part), cms: partOf(cms, part), file: partOf(file, part) };
}

/** Leaves out most of what all three texts start and end with. */
function withoutSharedEnds(texts: Texts): Texts {
  const lists = SIDES.map((side) => texts[side].split(/(?<=\s)/));
  const most = Math.min(...lists.map(({ length }) => length));
  const isShared = (at: number): boolean => new Set(lists.map((words) => words.at(at))).size === 1;
  let [first, last] = [0, 0];
  while (first < most && isShared(first)) first++;
  while (first + last < most && isShared(-1 - last)) last++;
  const [start = 0, end = 0] = [first, last].map((shared) =>
    shared > 2 * CONTEXT_WORDS ? shared - CONTEXT_WORDS : 0,
  );
  const [base = "", cms = "", file = ""] = lists.map(
    (words) =>
      `${start > 0 ? "… " : ""}${words.slice(start, words.length - end).join("")}${end > 0 ? "…" : ""}`,
  );
  return { base, cms, file };
}

async function bodyClashes({ nodes }: Site, conflict: Conflict): Promise<Texts[]> {
  const { versions, merged } = conflict;
  const keyOf = await createHtmlComparisonKey(nodes, versions.cms.alias, Object.values(versions));
  const blocks = clashingBlocks(textsOf(conflict, "html"), keyOf, merged);
  // With none, the bodies differ only in their source, as in a script that the filter leaves out.
  return (blocks.length > 0 ? blocks : [textsOf(conflict, "body")]).map(withoutSharedEnds);
}

/** A conflict that was not merged names all fields as one part. This names those that differ. */
function fieldParts(conflict: Conflict): string[] {
  const { cms, file } = conflict.versions;
  const parts = Object.keys({ ...cms.fields, ...file.fields }).map((name) => `fields.${name}`);
  return parts.filter((part) => partOf(cms, part) !== partOf(file, part));
}

export async function conflictPartLines(site: Site, conflict: Conflict, isWhole = false): Promise<string[]> {
  const lines: string[] = [];
  for (const part of conflict.overlaps.flatMap((each) =>
    each === "fields" && !isWhole ? fieldParts(conflict) : each,
  )) {
    const clashes =
      part === "body" && !isWhole ? await bodyClashes(site, conflict) : [textsOf(conflict, part)];
    for (const [at, texts] of clashes.entries()) {
      const name = clashes.length > 1 ? `${part} (${at + 1} of ${clashes.length})` : part;
      for (const side of SIDES)
        lines.push(
          `\n--- ${name}, ${conflict.connection ? CONNECTION_SIDES[side] : side} ---\n${texts[side] || "(nothing)"}`,
        );
    }
  }
  return lines;
}
