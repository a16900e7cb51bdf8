/** Reads other sources into node inputs: legacy HTML, WordPress exports, Markdown and JSON Lines. */

export { listFolder } from "./folder.ts";
export { type Asset, causeOf, type ImportItem, type ImportRemedies, type Withheld } from "./item.ts";
export {
  type LegacyReport,
  type LegacySite,
  legacyUuid,
  loadLegacy,
  refuseGeneratorSource,
} from "./legacy/load.ts";
export type { LegacyAsset, LegacyOptions, LegacyPage } from "./legacy/types.ts";
export { KIND_NAMES, type Kind, kindOf, readerFor } from "./readers.ts";

/** The link rewriter for Markdown. It is loaded on demand, as it needs the Markdown parser. */
export async function loadMarkdownLinkRewriter() {
  return (await import("./markdown/syntax.ts")).mapDestinations;
}
