/** Reads other sources into node inputs: legacy HTML, WordPress exports, Markdown and JSON Lines. */

export { listFolder } from "./folder.ts";
export { type Asset, causeOf, type ImportItem, type Withheld } from "./item.ts";
export {
  type LegacyReport,
  type LegacySite,
  legacyUuid,
  loadLegacy,
  refuseGeneratorSource,
} from "./legacy/load.ts";
export type { LegacyAsset, LegacyOptions, LegacyPage } from "./legacy/types.ts";
export { KIND_NAMES, type Kind, kindOf, readerFor } from "./readers.ts";
