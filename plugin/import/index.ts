/** Reads other sources into node inputs: legacy HTML, WordPress exports, Markdown and JSON Lines. */

/** The importer for legacy HTML. It is loaded on demand, since most commands do not need it. */
export function loadLegacyImporter(): Promise<typeof import("./legacy/index.ts")> {
  return import("./legacy/index.ts");
}

/** The link rewriter for Markdown. It is loaded on demand, since it needs the Markdown parser. */
export async function loadMarkdownLinkRewriter() {
  return (await import("./markdown/syntax.ts")).rewriteMarkdownLinks;
}

/** A WordPress post's raw text to a node's body and back. It is loaded on demand, since only a connection needs it. */
export function loadWordPressContent(): Promise<WordPressContent> {
  return import("./wordpress/index.ts");
}
export type WordPressContent = typeof import("./wordpress/index.ts");

export { legacyUuid } from "./aliases.ts";
export { refuseGeneratorSource } from "./detect-generator.ts";
export { fixedAddressFile } from "./file-types.ts";
export { listFolder } from "./folder.ts";
export type { ImportAsset, ImportItem, PrivateImportItem } from "./item.ts";
export { addressesOfSavedFile, fileNameWithoutQuery } from "./legacy/folder/mirror-names.ts";
export type { LegacyReport, LegacySite } from "./legacy/index.ts";
export type { LegacyAsset, LegacyOptions, LegacyPage } from "./legacy/types.ts";
export { oldAddressOf, parseQueryAddress, queryAddressesFor, urlOfOldAddress } from "./old-addresses.ts";
export { describeReadError } from "./read-errors.ts";
export { IMPORT_KIND_NAMES, type ImportKind } from "./readers.ts";
export { detectImportKind, loadReaderForPath } from "./source-kind.ts";
export type { BodyEdit } from "./wordpress/edit/apply-edit.ts";
export type { PostAddresses } from "./wordpress/edit/context.ts";
export { type PostComment, type PostFields, PRIVATE_POST_FIELD, readPostFields } from "./wordpress/fields.ts";
export type { MediaFile, MediaLibrary } from "./wordpress/gallery.ts";
export type { SiteMove } from "./wordpress/move.ts";
export type { FeaturedImage, PostBody, PostSource } from "./wordpress/source.ts";
