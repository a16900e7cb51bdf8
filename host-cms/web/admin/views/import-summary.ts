/** The preview of an export or of Markdown: its pages, one page's text, and what the importer has to say. */
import { BODY_FORMATS } from "../../../../plugin/core/index.ts";
import { toXmlSafeLine } from "../../../../plugin/html/index.ts";
import {
  IMPORT_KIND_NAMES,
  type ImportAsset,
  type ImportItem,
  type ImportKind,
} from "../../../../plugin/import/index.ts";
import { htmlOf, type NodeInput, type Problem } from "../../../../plugin/index.ts";
import { arrangeImportReport } from "../../../features/import-report/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { pluralise } from "../messages.ts";
import { labelledValueList, statusBadge } from "./components.ts";
import { embedPictures } from "./embed-pictures.ts";
import { attentionSections, noteSection } from "./import-report.ts";
import { previewDocument, previewFrame } from "./preview.ts";

/** Only the previewed page's text is kept in memory. */
interface ImportSummary {
  pages: { source: string; title: string; alias: string; isDraft: boolean }[];
  problems: Problem[];
  notices: Problem[];
  shown?: { source: string; input: NodeInput; assets?: ImportAsset[] };
}

const MAX_ROWS = 200;

/** JSON Lines may hold anything, and is checked only when it is saved. */
const textOf = (value: unknown): string => (typeof value === "string" ? toXmlSafeLine(value) : "");

/** Summarises all the items. `wanted` is the source name of the page to preview; the default is the first. */
export async function summariseImport(items: AsyncIterable<ImportItem>, wanted: string) {
  const summary: ImportSummary = { pages: [], problems: [], notices: [] };
  for await (const item of items) {
    if ("problem" in item) summary.problems.push(item.problem);
    if ("notice" in item) summary.notices.push(item.notice);
    if (!("input" in item)) continue;
    const { source, input, notes, attention = [] } = item;
    const page = { source, title: textOf(input.title), alias: textOf(input.alias) };
    // Cloned, since a slice of a string keeps the whole page in memory.
    summary.pages.push(structuredClone({ ...page, isDraft: textOf(input.status).toLowerCase() === "draft" }));
    for (const message of new Set([...attention, ...notes]))
      summary.notices.push({
        item: source,
        code: attention.includes(message) ? "attention" : "remark",
        message,
      });
    if (!summary.shown || source === wanted) summary.shown = item;
  }
  return summary;
}

async function contentPane({ input, assets = [] }: NonNullable<ImportSummary["shown"]>): Promise<Html> {
  const { title, body, format, language } = input;
  const known = BODY_FORMATS.find((each) => each === format) ?? "filtered_html";
  const filtered = await htmlOf(typeof body === "string" ? body : "", known, "filtered_html");
  const files = new Map(assets.map(({ from, to }) => [`files/${to}`, from]));
  const markup = html`<h1>${textOf(title)}</h1>`.markup + (await embedPictures(filtered.html, files));
  const page = previewDocument(markup, textOf(language) || undefined);
  return html`<section><h2>What is taken</h2>${previewFrame("What is taken", page)}</section>`;
}

export async function importSummaryHtml(kind: ImportKind, summary: ImportSummary) {
  const { pages, shown } = summary;
  const drafts = pages.filter(({ isDraft }) => isDraft).length;
  const facts = labelledValueList({
    "Read as": IMPORT_KIND_NAMES[kind].replace(/^a/, "A"),
    Published: (pages.length - drafts).toLocaleString("en"),
    Drafts: drafts.toLocaleString("en"),
  });
  const rows = pages.slice(0, MAX_ROWS).map(({ title, alias, isDraft }) => {
    const status = isDraft ? statusBadge("quiet", "Draft") : statusBadge("good", "Published");
    return html`<tr><td class="what">${title}${alias && html` <span class="address">/${alias === "index" ? "" : alias}</span>`}</td><td>${status}</td></tr>`;
  });
  const more =
    pages.length > MAX_ROWS &&
    html`<p class="hint">And ${pluralise(pages.length - MAX_ROWS, "more page")}.</p>`;
  const report = arrangeImportReport(summary);
  const titles = new Map(
    pages.flatMap(({ source, title }) => (/:\d+$/.test(source) && title ? [[source, title]] : [])),
  );
  const findings =
    report.failed.length + report.attention.length > 0 &&
    html`<div class="source-pages" tabindex="0" role="group" aria-label="What needs a look">${attentionSections(report, titles)}</div>`;
  return html`${facts}${findings}
${
  shown &&
  html`<div class="panes"><section><h2>Pages</h2><div class="source-pages" tabindex="0" role="group" aria-label="Pages"><table class="rows"><thead><tr><th>Page</th><th>Status</th></tr></thead><tbody>${rows}</tbody></table>${more}</div></section>${await contentPane(shown)}</div>`
}
${noteSection(report, titles)}`;
}
