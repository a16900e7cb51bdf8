export * from "./folder/generators.ts";
export { legacyUuid } from "./folder/identity.ts";
export { hasFrontMatter, isWordPressExport, refuseFile, startOfFile } from "./folder/source-files.ts";
export type { LegacyReport, LegacySite, PageSummary } from "./index.ts";

/** The pipeline for legacy HTML. It is loaded on demand, since most commands have no use for it. */
export function loadLegacy(): Promise<typeof import("./index.ts")> {
  return import("./index.ts");
}
