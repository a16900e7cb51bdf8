import { type ArrangedReport, countOfItems, type ReportEntry } from "../features/import-report/index.ts";

/** From this many pages on, their shared message is printed once. */
const GROUP_SIZE = 4;

/** `titles` are those of the pages at items such as `export.xml:120`, which alone would tell a person little. */
export function importReportLines(
  { failed, attention, notes }: ArrangedReport,
  titles: Map<string, string>,
): string[] {
  const titleOf = (item: string): string =>
    titles.has(item) ? ` (${JSON.stringify(titles.get(item))})` : "";
  const lines = ({ message, items }: ReportEntry): string[] =>
    items.length < GROUP_SIZE
      ? items.map((item) => `${item}: ${message}${titleOf(item)}`)
      : [`For these ${items.length}: ${message}`, ...items.map((item) => `  ${item}${titleOf(item)}`)];
  const sections: [string, ReportEntry[]][] = [
    ["Failed", failed],
    ["To look at", attention],
    ["Good to know", notes],
  ];
  const shown = sections.filter(([, entries]) => entries.length > 0);
  // Failures alone need no heading, and stay one to a line for programs that read them.
  if (attention.length + notes.length === 0)
    return failed.flatMap(({ message, items }) => items.map((item) => `${item}: ${message}`));
  return shown.flatMap(([heading, entries]) => [
    `== ${heading} (${countOfItems(entries)})`,
    ...entries.flatMap(lines),
  ]);
}
