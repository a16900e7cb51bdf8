import { hunksOf, unchangedPairs } from "./diff.ts";
import { contentKeys, fullKeyOf, signatureOf, type Unit } from "./outline.ts";

export interface Pairing {
  /** Units that kept their order, each with what it became. */
  kept: [before: Unit, after: Unit][];
  /** For a unit of the edited body that was moved here, what it was. */
  moved: Map<Unit, Unit>;
}

/** Above this many comparisons, changed units are paired by position. */
const MAX_COMPARISONS = 40_000;
/** How much of its content a unit must keep to count as moved, and not as new. */
const MOVED_SIMILARITY = 0.6;

/** A paragraph or heading whose tag changed is written anew, since its block's settings must agree with the tag. */
function canBecome(before: Unit, after: Unit): boolean {
  const [one, other] = [before.tokens[0], after.tokens[0]];
  if (before.name !== after.name || before.name === "#rendered" || !one || !other) return false;
  const hasPicture = ({ tokens }: Unit) => tokens.some(({ name }) => name === "img");
  if (before.name === "figure" && hasPicture(before) && !hasPicture(after)) return false;
  return !/^(?:p|h\d)$/.test(before.name) || fullKeyOf(one) === fullKeyOf(other);
}

/** The share of their keys that two lists have in common, from 0 to 1. */
export function shareInCommon(before: string[], after: string[]): number {
  const [one, other] = [new Set(before), new Set(after)];
  const shared = [...one].filter((key) => other.has(key)).length;
  return (2 * shared) / (one.size + other.size || 1);
}

/** Negative if one cannot become the other. With nothing in common but the tag, all of the text was replaced. */
function similarity(before: Unit, after: Unit): number {
  if (!canBecome(before, after)) return -1;
  const share = shareInCommon(contentKeys(before.tokens), contentKeys(after.tokens));
  const [one, other] = [before, after].map(({ name, tokens: [tag] }) =>
    name === "#text" || !tag ? "" : fullKeyOf(tag),
  );
  return share > 0 || one === other ? share : -1;
}

/** Pairs items in their order, so that the pairs are as alike as they can be. A negative `alike` forbids a pair. */
export function pairInOrder<Item>(
  before: Item[],
  after: Item[],
  alike: (one: Item, other: Item) => number,
): [Item, Item][] {
  if (before.length * after.length > MAX_COMPARISONS)
    return before.flatMap((old, at): [Item, Item][] => {
      const now = after[at];
      return now && alike(old, now) >= 0 ? [[old, now]] : [];
    });
  type Best = { score: number; pair?: [Item, Item]; rest?: Best };
  let row: Best[] = [];
  for (const old of before) {
    const next: Best[] = [];
    for (const [at, now] of after.entries()) {
      const [share, rest] = [alike(old, now), row[at - 1]];
      const paired: Best = {
        score: share < 0 ? -1 : (rest?.score ?? 0) + share + 0.01,
        pair: [old, now],
        rest,
      };
      const choices = [row[at] ?? { score: 0 }, next[at - 1] ?? { score: 0 }, paired];
      next.push(choices.reduce((best, choice) => (choice.score > best.score ? choice : best)));
    }
    row = next;
  }
  const pairs: [Item, Item][] = [];
  for (let best = row.at(-1); best?.pair; best = best.rest) pairs.unshift(best.pair);
  return pairs;
}

/** Works out what became of each of an element's children. */
export function pairUnits(before: Unit[], after: Unit[]): Pairing {
  const hunks = hunksOf(before.map(signatureOf), after.map(signatureOf));
  const kept = unchangedPairs(before, after, hunks);
  const ranges = hunks.map(({ start, end, from, to }) => ({
    gone: before.slice(start, end),
    fresh: after.slice(from, to),
  }));
  const gone = new Set(ranges.flatMap((range) => range.gone));
  const fresh = new Set(ranges.flatMap((range) => range.fresh));
  const moved = new Map<Unit, Unit>();
  const findMoves = (isSame: (old: Unit, now: Unit) => boolean) => {
    if (gone.size * fresh.size > MAX_COMPARISONS) return;
    for (const now of fresh) {
      const old = now.name === "#text" ? undefined : [...gone].find((unit) => isSame(unit, now));
      if (old && gone.delete(old) && fresh.delete(now)) moved.set(now, old);
    }
  };
  findMoves((old, now) => signatureOf(old) === signatureOf(now));
  for (const range of ranges) {
    const pairs = pairInOrder(
      range.gone.filter((unit) => gone.has(unit)),
      range.fresh.filter((unit) => fresh.has(unit)),
      similarity,
    );
    for (const [old, now] of pairs) if (gone.delete(old) && fresh.delete(now)) kept.push([old, now]);
  }
  findMoves((old, now) => similarity(old, now) >= MOVED_SIMILARITY);
  const order = new Map(after.map((unit, at) => [unit, at]));
  kept.sort(([, one], [, other]) => (order.get(one) ?? 0) - (order.get(other) ?? 0));
  return { kept, moved };
}
