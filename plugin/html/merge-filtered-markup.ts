import { OffprintError } from "../core/index.ts";
import type { HtmlFilter } from "./filter.ts";
import { describeLostMarkup, hasFilteredMarkup } from "./filtered-markup.ts";
import { htmlFingerprint } from "./fingerprint.ts";
import { type MergeSide, mergeBlocks } from "./merge-blocks.ts";
import { isSourceOf, restoreFilteredMarkup } from "./restore-markup.ts";

/** A body as HTML before the filter, and after it. */
export interface SourceAndHtml {
  source: string;
  html: string;
}

function mergedSource(
  versions: Record<"base" | MergeSide, SourceAndHtml>,
  merged: { html: string; overlap: boolean },
  prefer: MergeSide,
  filter: HtmlFilter,
): string {
  const { base, cms, file } = versions;
  const byBlock = mergeBlocks(
    { base: base.source, cms: cms.source, file: file.source },
    prefer,
    htmlFingerprint,
  );
  const isComplete = merged.overlap || !byBlock.overlap;
  if (isComplete && isSourceOf(byBlock.html, merged.html, filter)) return byBlock.html;
  // One side changed a paragraph's hidden markup and the other its text, or a source has tokens.
  const changedMarkup = ({ source }: SourceAndHtml): boolean =>
    describeLostMarkup(source, base.source, filter).length +
      describeLostMarkup(base.source, source, filter).length >
    0;
  const side = !changedMarkup(cms) && changedMarkup(file) ? file : cms;
  return restoreFilteredMarkup(side.source, merged.html, filter, side.html);
}

/**
 * The body to store for a merge of filtered HTML: `merged`, with the markup that the filter left out of the versions.
 * Markup that one side added is in it, and markup that one side removed is not.
 */
export function mergeFilteredMarkup(
  versions: Record<"base" | MergeSide, SourceAndHtml>,
  merged: { body: string; html: string; overlap: boolean },
  prefer: MergeSide,
  filter: HtmlFilter,
): string {
  try {
    const hasAny = Object.values(versions).some(
      ({ source, html }) => source !== html && hasFilteredMarkup(source, filter),
    );
    if (!hasAny) return merged.body;
    const source = mergedSource(versions, merged, prefer, filter);
    // A body that has the right markup already stays as it was typed.
    const isAsTyped =
      describeLostMarkup(source, merged.body, filter).length +
        describeLostMarkup(merged.body, source, filter).length ===
      0;
    return isAsTyped ? merged.body : source;
  } catch (error) {
    // The combined markup is over a size or depth limit.
    if (error instanceof OffprintError) return merged.body;
    throw error;
  }
}
