/**
 * Extracts nodes from legacy HTML, and writes nothing. `folder/` lists files and resolves links, `page/` parses
 * and tidies one page, and `content/` separates its content from boilerplate. See docs/legacy-pages.md.
 */
import type { LegacyPage } from "./types.ts";

export { watchLegacyFolder } from "./folder/watch.ts";
export { checkLegacyOptions, LegacySite } from "./legacy-site.ts";
export { formatLegacyReport, type LegacyReport } from "./report.ts";
export { extractSinglePage, readForeignPage } from "./single-page.ts";

/** A page as the `extract` command prints it. */
export function toExtractCommandOutput({ node, source, encoding }: LegacyPage) {
  return { source, encoding, type: "page", status: "published", ...node, html: node.body };
}
