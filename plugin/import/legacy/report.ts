import type { Problem } from "../../core/index.ts";
import { appendToGroup } from "../maps.ts";
import type { LegacyPage } from "./types.ts";

export type LegacyPageSummary = ReturnType<typeof summariseLegacyPage>;

export interface LegacyReport {
  /** The pages extracted so far. */
  pages: LegacyPageSummary[];
  assets: number;
  /** Left out on purpose. */
  skipped: Problem[];
  /** Could not be read. These need attention. */
  failed: Problem[];
}

export function summariseLegacyPage(page: LegacyPage) {
  const { source, encoding, method, detail, dropped, brokenLinks, notes } = page;
  const { alias, title } = page.node;
  // Cloned, since a slice of a string keeps the whole page in memory.
  return structuredClone({ source, alias, title, encoding, method, detail, dropped, brokenLinks, notes });
}

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Makes lines like "script: a.html and 3 other pages", the commonest first. */
function byFrequency(pages: LegacyPageSummary[], thingsOf: (page: LegacyPageSummary) => string[]): string[] {
  const groups = new Map<string, string[]>();
  for (const page of pages) for (const thing of thingsOf(page)) appendToGroup(groups, thing, page.source);
  const others = (count: number) => (count > 0 ? ` and ${counted(count, "other page")}` : "");
  const sorted = [...groups].sort(([, a], [, b]) => b.length - a.length);
  return sorted.map(([thing, sources]) => `${thing}: ${sources[0]}${others(sources.length - 1)}`);
}

/** Each list is cut after `limit` lines, except the list of failures. */
export function formatLegacyReport({ pages, assets, skipped, failed }: LegacyReport, limit = 20): string {
  const lines = (problems: Problem[]) => problems.map(({ item, message }) => `${item}: ${message}`);
  const notes = (...codes: string[]) =>
    lines(pages.flatMap((page) => page.notes).filter(({ code }) => codes.includes(code)));
  const section = (heading: string, entries: string[], most = limit) => {
    const shown = entries.slice(0, most);
    if (entries.length > most) shown.push(`and ${entries.length - most} more`);
    return entries.length === 0 ? [] : [`${heading}:`, ...shown.map((entry) => `  ${entry}`)];
  };
  const methods = byFrequency(pages, ({ method, detail }) => [
    method === "marked" ? `marked (${detail})` : method,
  ]);
  const dropped = byFrequency(pages, (page) => page.dropped);
  const brokenLinks = byFrequency(pages, (page) => page.brokenLinks);
  return [
    ...section("Content found by", methods),
    ...section("Worth a look", notes("doubtful")),
    ...section("Encodings guessed", notes("encoding")),
    ...section("Notes", notes("alias", "include", "condition", "date")),
    ...section("Dropped by the filter", dropped),
    ...section("Links that lead nowhere in the folder", brokenLinks),
    ...section("Skipped", lines(skipped)),
    ...section("Failed", lines(failed), failed.length),
    `${counted(pages.length, "page")} and ${counted(assets, "asset")} taken, ${skipped.length} skipped, ${failed.length} failed.`,
  ]
    .map((line) => line.replace(/\p{Cc}/gu, "\uFFFD"))
    .join("\n");
}
