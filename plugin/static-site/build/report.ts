import type { Problem } from "../../core/index.ts";
import type { SiteSource } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import type { RouteFileEntry } from "./route-table.ts";

/** The code of a broken link that an imported site had already. It does not fail the build. */
export const BROKEN_IN_SOURCE = "broken-in-source";

export interface BuildReport {
  /** Files that are new or have new content. */
  written: string[];
  removed: string[];
  /** How many files were right already. */
  unchanged: number;
  /** How many files were rendered, whether or not they then had to be written. */
  rendered: number;
  problems: Problem[];
  /** One for each address that leads nowhere. */
  brokenLinks: Problem[];
  /** Files that were built with a change, such as an upload without its script. */
  notices: Problem[];
}

export function emptyBuildReport(): BuildReport {
  return { written: [], removed: [], unchanged: 0, rendered: 0, problems: [], brokenLinks: [], notices: [] };
}

export function brokenLinksIn(entries: Iterable<RouteFileEntry>, source: SiteSource): Problem[] {
  const pagesByLink = new Map<string, string[]>();
  for (const { built, route } of entries) {
    for (const { url, href } of built?.links ?? []) {
      if (href !== undefined) continue;
      const pages = pagesByLink.get(url) ?? [];
      pagesByLink.set(url, pages);
      pages.push(decodeUrlPath(route.url));
    }
  }
  return [...pagesByLink.keys()].sort().map((url) => {
    const [item = "", ...others] = pagesByLink.get(url)?.sort() ?? [];
    const more = others.length === 1 ? ` So does ${others[0]}.` : ` So do ${others.length} more.`;
    const cause = `links to ${decodeUrlPath(url)}, which is not in the build.${others.length > 0 ? more : ""}`;
    if (source.wasBroken?.(url, item))
      return { item, code: BROKEN_IN_SOURCE, message: `${cause} It led nowhere before the import either.` };
    return { item, code: "broken-link", message: `${cause} Correct the link, or publish what it leads to.` };
  });
}
