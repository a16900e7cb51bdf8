/** Legacy HTML as nodes. Knows no CMS, and writes nothing. See docs/legacy.md. */
import type { LegacyPage } from "./types.ts";

export { watchFolder } from "./folder/watch.ts";
export { checkOptions, LegacySite } from "./legacy-site.ts";
export { formatReport, type LegacyReport, type PageSummary } from "./report.ts";
export { extractLonePage, readForeignPage } from "./single-page.ts";

/** A page as `extract` prints it: a node, plus `source` and `encoding`. */
export function extractLine({ node, source, encoding }: LegacyPage) {
  return { source, encoding, type: "page", status: "published", ...node, html: node.body };
}
