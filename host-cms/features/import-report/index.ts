/** Sorts what an import has to say into what needs a person, and what is only good to know. */
import type { LegacyReport } from "../../../plugin/import/index.ts";
import type { Problem } from "../../../plugin/index.ts";

/** One message, with all the files or lines that it is about. */
export interface ReportEntry {
  message: string;
  items: string[];
}

export interface ArrangedReport {
  /** What was not imported or not written. */
  failed: ReportEntry[];
  /** A reader will miss something, or something was replaced or stays public. */
  attention: ReportEntry[];
  notes: ReportEntry[];
}

/** The codes of the notices that need a person, the most pressing first. */
const ATTENTION_CODES = [
  "still-public",
  "replaced",
  "replaced-page",
  "kept-copy",
  "remote-media",
  "attention",
  "doubtful",
];
/** What the filter drops is mostly scripts and styles. These it shows to a reader. */
const VISIBLE_ELEMENT = /<(?:iframe|frame|form|object|embed|applet|canvas|svg|math)>/;
const PICTURE_OR_RECORDING = /\.(?:jpe?g|png|gif|webp|avif|svg|bmp|mp[34]|webm|ogg|wav)(?:[?#]|$)/i;

function rankOf({ code, message }: Problem): number {
  return code === "dropped" && VISIBLE_ELEMENT.test(message)
    ? ATTENTION_CODES.length
    : ATTENTION_CODES.indexOf(code);
}

function grouped(problems: Problem[]): ReportEntry[] {
  const groups = new Map<string, Set<string>>();
  for (const { item, message } of problems) groups.set(message, (groups.get(message) ?? new Set()).add(item));
  return [...groups].map(([message, items]) => ({ message, items: [...items] }));
}

/** What needs a person in one page of an HTML source. */
export function htmlPageNotices(
  page: Pick<LegacyReport["pages"][0], "source" | "notes" | "brokenLinks">,
): Problem[] {
  const missing = page.brokenLinks.filter((url) => PICTURE_OR_RECORDING.test(url));
  const named =
    missing.slice(0, 3).join(", ") + (missing.length > 3 ? ` and ${missing.length - 3} more` : "");
  const message = `the source lacks pictures or recordings that it uses: ${named}. Import the whole folder, with those files in it.`;
  return [
    ...page.notes.filter((note) => rankOf(note) >= 0),
    ...(missing.length > 0 ? [{ item: page.source, code: "attention", message }] : []),
  ];
}

export function arrangeImportReport(result: {
  problems: Problem[];
  notices: Problem[];
  report?: LegacyReport;
}): ArrangedReport {
  const notices = [...result.notices, ...(result.report?.pages.flatMap(htmlPageNotices) ?? [])];
  const pressing = notices.filter((notice) => rankOf(notice) >= 0).sort((a, b) => rankOf(a) - rankOf(b));
  return {
    failed: grouped(result.problems),
    attention: grouped(pressing),
    notes: grouped(notices.filter((notice) => rankOf(notice) < 0)),
  };
}

/** An HTML source's own report, without what `arrangeImportReport` has put first. */
export function withoutAttentionNotes(report: LegacyReport): LegacyReport {
  const pages = report.pages.map((page) => ({
    ...page,
    notes: page.notes.filter((note) => rankOf(note) < 0),
  }));
  return { ...report, pages };
}

export const countOfItems = (entries: ReportEntry[]): number =>
  entries.reduce((sum, { items }) => sum + items.length, 0);
