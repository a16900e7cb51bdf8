import type { Inventory } from "./inventory.ts";
import type { Learned } from "./learn-layout.ts";

/** Below this many pages, each new one can change what counts as the template, and learning is cheap. */
const SMALL_SITE = 30;

export interface Changes {
  /** Pages that are new, or whose node may differ now. Give them to `pages`. */
  changed: string[];
  /** Pages that are gone. */
  removed: { source: string; uuid: string }[];
}

const isEdited = (before: Inventory, now: Inventory, source: string) =>
  now.surveys.get(source)?.stamp !== before.surveys.get(source)?.stamp;

function gone(before: Inventory, now: Inventory): string[] {
  const present = new Set(now.pages);
  return before.pages.filter((source) => !present.has(source));
}

/** A redesign, or a site still being written, has another template than the one that was learned. */
export function needsLearning(before: Inventory, now: Inventory, learned: Learned): boolean {
  const edits = now.pages.filter((source) => isEdited(before, now, source)).length + gone(before, now).length;
  const { length } = now.pages;
  return edits > 0 && (length <= SMALL_SITE || edits > length / 4 || length > 2 * learned.pages);
}

export function changesBetween(
  before: Inventory,
  now: Inventory,
  isStale: (source: string) => boolean,
): Changes {
  const address = ({ addresses }: Inventory, source: string) => JSON.stringify(addresses.identityOf(source));
  // Any page may link to one that has moved.
  const moved = now.pages.some(
    (source) => before.surveys.has(source) && address(before, source) !== address(now, source),
  );
  return {
    changed: now.pages.filter((source) => moved || isEdited(before, now, source) || isStale(source)),
    removed: gone(before, now).map((source) => ({ source, uuid: before.addresses.identityOf(source).uuid })),
  };
}
