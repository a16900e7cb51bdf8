import { diffArrays } from "diff";

/** `before` from `start` up to `end` became `after` from `from` up to `to`. */
export interface Hunk {
  start: number;
  end: number;
  from: number;
  to: number;
}

/** Past this many changes, the rest counts as one. Finding a finer difference could take minutes. */
const MAX_CHANGES = 3000;

export function hunksOf(before: string[], after: string[]): Hunk[] {
  const most = Math.min(before.length, after.length);
  let [first, last] = [0, 0];
  while (first < most && before[first] === after[first]) first++;
  while (first + last < most && before.at(-1 - last) === after.at(-1 - last)) last++;
  const whole = { start: first, end: before.length - last, from: first, to: after.length - last };
  const changes = diffArrays(before.slice(first, whole.end), after.slice(first, whole.to), {
    maxEditLength: MAX_CHANGES,
  });
  if (!changes) return [whole];
  const hunks: Hunk[] = [];
  let [old, now] = [first, first];
  for (const { added, removed, count } of changes) {
    if ((added || removed) && (hunks.at(-1)?.end !== old || hunks.at(-1)?.to !== now))
      hunks.push({ start: old, end: old, from: now, to: now });
    if (!added) old += count;
    if (!removed) now += count;
    if (added || removed) Object.assign(hunks.at(-1) ?? {}, { end: old, to: now });
  }
  return hunks;
}

/** The items that no hunk touches, in pairs. */
export function unchangedPairs<Item>(before: Item[], after: Item[], hunks: Hunk[]): [Item, Item][] {
  const pairs: [Item, Item][] = [];
  let [old, now] = [0, 0];
  for (const { start, end, to } of [...hunks, { start: before.length, end: 0, to: 0 }]) {
    for (; old < start; old++, now++) pairs.push([before[old] as Item, after[now] as Item]);
    [old, now] = [end, to];
  }
  return pairs;
}

export const keysOf = (items: { key: string }[]): string[] => items.map(({ key }) => key);

export interface Range {
  start: number;
  end: number;
}

/** Puts `text` in place of a range. */
export interface Splice extends Range {
  text: string;
}

/** A stretch of `text` with the splices made. Where two overlap, the first wins. */
export function applySplices(
  text: string,
  splices: Splice[],
  range: Range = { start: 0, end: text.length },
): string {
  let [result, at] = ["", range.start];
  for (const splice of splices.toSorted((one, other) => one.start - other.start || one.end - other.end)) {
    result += text.slice(at, Math.max(at, splice.start)) + splice.text;
    at = Math.max(at, splice.end);
  }
  return result + text.slice(at, range.end);
}
