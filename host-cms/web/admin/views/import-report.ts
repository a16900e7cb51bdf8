import { loadLegacyImporter } from "../../../../plugin/import/index.ts";
import type { SourceImportResult } from "../../../features/import/index.ts";
import {
  type ArrangedReport,
  arrangeImportReport,
  countOfItems,
  type ReportEntry,
  withoutAttentionNotes,
} from "../../../features/import-report/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import { pluralise, rewordForAdmin } from "../messages.ts";
import { groupedMessageList, noticeBox } from "./components.ts";

const REPORT_LINES = 100;
/** The report must name every page, unless that would make it too long to store and show. */
const MAX_LISTED = 2000;

/** Rewords an importer's note, leaving out the command-line flags that it names. */
function rewordImportMessage(message: string): string {
  return rewordForAdmin(message)
    .replace(
      ", or add --status published, which publishes every page.",
      ", or its status here after the import.",
    )
    .replace("Name one with --owner.", "Name one in each page's settings.")
    .replace("An import without --status draft", "An import that is not of drafts")
    .replace(
      'Copy those here with "offprint fetch-media".',
      'To copy those here, run "offprint fetch-media" on the server.',
    );
}

function entryList(entries: ReportEntry[], titles: Map<string, string>): Html {
  const items = entries.flatMap(({ message, items }) => {
    const reworded = rewordImportMessage(message);
    return items.map((item) => ({
      item: titles.has(item) ? `${titles.get(item)} (${item})` : item,
      message: reworded,
    }));
  });
  return groupedMessageList(items, MAX_LISTED);
}

/** What needs a person. `titles` are those of the pages at items such as `export.xml:120`. */
export function attentionSections(
  { failed, attention }: ArrangedReport,
  titles = new Map<string, string>(),
): Html {
  const section = (entries: ReportEntry[], heading: (count: number) => string): HtmlPart =>
    entries.length > 0 && html`<h2>${heading(countOfItems(entries))}</h2>${entryList(entries, titles)}`;
  return html`${section(failed, (count) => pluralise(count, "failure"))}${section(attention, (count) => `${pluralise(count, "thing")} to look at`)}`;
}

/** What is only good to know. It is folded away if something else needs a person. */
export function noteSection(
  { failed, attention, notes }: ArrangedReport,
  titles = new Map<string, string>(),
): HtmlPart {
  const isOpen = failed.length + attention.length === 0;
  return (
    notes.length > 0 &&
    html`<details class="report-notes"${isOpen && " open"}><summary>Good to know: ${pluralise(countOfItems(notes), "note")}</summary>${entryList(notes, titles)}</details>`
  );
}

export async function importReportHtml(
  result: SourceImportResult,
  titles: Map<string, string>,
  dryRun: boolean,
) {
  const { created, updated, unchanged, report } = result;
  const arranged = arrangeImportReport(result);
  const text =
    report && (await loadLegacyImporter()).formatLegacyReport(withoutAttentionNotes(report), REPORT_LINES);
  const counts = dryRun
    ? html`Nothing was stored. An import would create ${pluralise(created, "page")}, update ${updated} and leave ${unchanged} unchanged.`
    : html`${pluralise(created, "page")} created, ${updated} updated and ${unchanged} unchanged. <a href="/admin">See the pages</a>`;
  const isClean = arranged.failed.length + arranged.attention.length === 0;
  return html`${noticeBox(isClean ? (dryRun ? "note" : "good") : "warn", counts)}
${attentionSections(arranged, titles)}${noteSection(arranged, titles)}
${text && html`<h2>How the pages were read</h2><pre class="source report" tabindex="0">${text}</pre>`}`;
}
