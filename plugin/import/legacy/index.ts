/** Legacy HTML as nodes. Knows no CMS, and writes nothing. See docs/legacy.md. */
import type { LegacyPage } from "./types.ts";

export { watchLegacyFolder as watchFolder } from "./folder/watch.ts";
export { checkLegacyOptions as checkOptions, LegacySite } from "./legacy-site.ts";
export {
  formatLegacyReport,
  formatLegacyReport as formatReport,
  type LegacyPageSummary as PageSummary,
  type LegacyReport,
} from "./report.ts";
export { extractSinglePage, readForeignPage } from "./single-page.ts";

/** A page as `extract` prints it: a node, plus `source` and `encoding`. */
export function toExtractRecord({ node, source, encoding }: LegacyPage) {
  return { source, encoding, type: "page", status: "published", ...node, html: node.body };
}

export { toExtractRecord as extractLine };
