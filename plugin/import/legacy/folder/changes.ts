import type { LegacyInventory } from "./inventory.ts";
import type { LearnedLayout } from "./learn-layout.ts";

/** Below this many pages, each new one can change what counts as the template, and learning is cheap. */
const SMALL_SITE = 30;

export interface LegacyChanges {
  /** Pages that are new, or whose node may differ now. Pass them to `LegacySite.pages`. */
  changed: string[];
  removed: { source: string; uuid: string }[];
}

export function compareInventories(before: LegacyInventory, now: LegacyInventory) {
  const present = new Set(now.pages);
  const versionIn = ({ prescans }: LegacyInventory, source: string) => prescans.get(source)?.version;
  const identityIn = ({ aliases }: LegacyInventory, page: string) => JSON.stringify(aliases.identityOf(page));
  const known = now.pages.filter((source) => before.prescans.has(source));
  const isEdited = (source: string) => versionIn(now, source) !== versionIn(before, source);
  // A page shows the content or the titles of its frames.
  const withFrames = (source: string) => [
    source,
    ...(now.iframes.get(source) ?? []),
    ...(now.joinedFrames.get(source) ?? []),
    ...(now.otherFrames.get(source) ?? []),
  ];
  return {
    edited: new Set(now.pages.filter((source) => withFrames(source).some(isEdited))),
    removed: before.pages.filter((source) => !present.has(source)),
    hasMovedPage: known.some((source) => identityIn(before, source) !== identityIn(now, source)),
  };
}

/** After a redesign, or while a site is still being written, the template that was learned may no longer fit. */
export function isLayoutOutdated(learned: LearnedLayout, pages: number, edits: number): boolean {
  return edits > 0 && (pages <= SMALL_SITE || edits > pages / 4 || pages > 2 * learned.pages);
}
