import { diffIndices } from "node-diff3";
import { cloneWithChildren } from "./filtered-markup.ts";
import { serialiseHtml } from "./serialise.ts";
import { type ChildNode, isElement } from "./tree.ts";

/** Above this many comparisons, a changed range is treated as wholly replaced. */
const LARGEST_DIFF = 4_000_000;

/** A node's markup without white space, since editors indent and wrap as they please. */
export function markupWithoutSpace(node: ChildNode): string {
  return serialiseHtml([node]).replace(/[ \t\n]+/g, "");
}

function tagOf(node: ChildNode): string {
  return isElement(node) ? markupWithoutSpace(cloneWithChildren(node, [])) : node.nodeName;
}

/** The ranges that differ, as [start in before, length in before, start in after, length in after]. */
function changedRanges(before: string[], after: string[]): [number, number, number, number][] {
  const most = Math.min(before.length, after.length);
  let [first, last] = [0, 0];
  while (first < most && before[first] === after[first]) first++;
  while (first + last < most && before.at(-1 - last) === after.at(-1 - last)) last++;
  const [old, now] = [before.slice(first, before.length - last), after.slice(first, after.length - last)];
  if (old.length * now.length > LARGEST_DIFF) return [[first, old.length, first, now.length]];
  return diffIndices(old, now).map(({ buffer1: [start, removed], buffer2: [from, added] }) => [
    first + start,
    removed,
    first + from,
    added,
  ]);
}

/** For each node of `before`: its `place` in `after`, and the index of the node that it became, if any. */
export function alignMarkup(before: ChildNode[], after: ChildNode[]): { place: number; match?: number }[] {
  const [oldKeys, newKeys] = [before.map(markupWithoutSpace), after.map(markupWithoutSpace)];
  const [oldTags, newTags] = [before.map(tagOf), after.map(tagOf)];
  const alignment: ReturnType<typeof alignMarkup> = [];
  const ranges: { gone: number[]; fresh: number[] }[] = [];
  let shift = 0;
  const sameUpTo = (end: number): void => {
    while (alignment.length < end)
      alignment.push({ place: alignment.length + shift, match: alignment.length + shift });
  };
  const range = (start: number, length: number): number[] => Array.from({ length }, (_, n) => start + n);
  for (const [start, removed, from, added] of changedRanges(oldKeys, newKeys)) {
    sameUpTo(start);
    for (let n = 0; n < removed; n++) alignment.push({ place: from + Math.min(n, added) });
    ranges.push({ gone: range(start, removed), fresh: range(from, added) });
    shift = from + added - start - removed;
  }
  sameUpTo(before.length);

  const taken = new Set<number>();
  // Pairs removed and added nodes of one kind, in order. If their numbers differ, none of them is paired.
  const pair = (gone: number[], fresh: number[], oldKinds: string[], newKinds: string[]): void => {
    const kinds = new Map<string | undefined, [number[], number[]]>();
    const kind = (name?: string) => kinds.get(name) ?? kinds.set(name, [[], []]).get(name);
    for (const at of gone) if (alignment[at]?.match === undefined) kind(oldKinds[at])?.[0].push(at);
    for (const at of fresh) if (!taken.has(at)) kind(newKinds[at])?.[1].push(at);
    for (const [olds, matches] of kinds.values()) {
      if (olds.length !== matches.length) continue;
      for (const [n, at] of olds.entries()) Object.assign(alignment[at] ?? {}, { match: matches[n] });
      for (const match of matches) taken.add(match);
    }
  };
  // First nodes that moved unchanged, then nodes that were edited in place.
  const [allGone, allFresh] = [ranges.flatMap(({ gone }) => gone), ranges.flatMap(({ fresh }) => fresh)];
  pair(allGone, allFresh, oldKeys, newKeys);
  for (const { gone, fresh } of ranges) pair(gone, fresh, oldTags, newTags);
  return alignment;
}
