/** Reads other sources into node inputs: legacy HTML, WordPress exports, Markdown and JSON Lines. */

export { legacyUuid, normalisePrefix } from "./aliases.ts";
export { refuseGeneratorSource } from "./detect-generator.ts";
export { listFolder } from "./folder.ts";
export type { ImportAsset as Asset, ImportItem, ImportRemedies, WithheldItem as Withheld } from "./item.ts";
export type { LegacyReport, LegacySite } from "./legacy/index.ts";
export type { LegacyAsset, LegacyOptions, LegacyPage } from "./legacy/types.ts";
export { describeReadError as causeOf } from "./read-errors.ts";
export { SOURCE_KIND_NAMES as KIND_NAMES, type SourceKind as Kind } from "./readers.ts";
export { detectSourceKind as kindOf, loadReaderFor, loadReaderFor as readerFor } from "./source-kind.ts";

/** The importer for legacy HTML. It is loaded on demand, since most commands do not need it. */
export function loadLegacy(): Promise<typeof import("./legacy/index.ts")> {
  return import("./legacy/index.ts");
}

/** The link rewriter for Markdown. It is loaded on demand, since it needs the Markdown parser. */
export async function loadMarkdownLinkRewriter() {
  return (await import("./markdown/syntax.ts")).rewriteMarkdownLinks;
}
