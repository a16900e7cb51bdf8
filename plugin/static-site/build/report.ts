import { codeOf, messageOf, type Problem } from "../../core/index.ts";
import { decodeUrlPath } from "../url-paths.ts";
import type { Entry } from "./table.ts";

export interface BuildReport {
  /** Files that are new or have new content. */
  written: string[];
  removed: string[];
  /** How many files were right already. */
  unchanged: number;
  /** How many files had to be made, to be written or found unchanged. */
  rendered: number;
  problems: Problem[];
  /** One for each address that leads nowhere. */
  brokenLinks: Problem[];
  /** What was built otherwise than one might expect. */
  notices: Problem[];
}

export function emptyReport(): BuildReport {
  return { written: [], removed: [], unchanged: 0, rendered: 0, problems: [], brokenLinks: [], notices: [] };
}

export function brokenLinksIn(entries: Iterable<Entry>): Problem[] {
  const holders = new Map<string, string[]>();
  for (const { made, claim } of entries) {
    for (const { url, href } of made?.links ?? []) {
      if (href !== undefined) continue;
      const pages = holders.get(url) ?? [];
      holders.set(url, pages);
      pages.push(decodeUrlPath(claim.url));
    }
  }
  return [...holders.keys()].sort().map((url) => {
    const [item = "", ...others] = holders.get(url)?.sort() ?? [];
    const also =
      others.length === 0
        ? ""
        : others.length === 1
          ? ` So does ${others[0]}.`
          : ` So do ${others.length} more.`;
    return {
      item,
      code: "broken-link",
      message: `links to ${decodeUrlPath(url)}, which is not in the build.${also} Correct the link, or publish what it leads to.`,
    };
  });
}

export function notRemoved(file: string, error: unknown): Problem {
  return {
    item: file,
    code: codeOf(error),
    message: `not removed: ${messageOf(error)}. Remove it yourself.`,
  };
}
