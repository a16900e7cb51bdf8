import { BODY_FORMATS } from "../../../../plugin/core/index.ts";
import { toXmlSafeLine } from "../../../../plugin/html/index.ts";
import { IMPORT_KIND_NAMES, type ImportItem, type ImportKind } from "../../../../plugin/import/index.ts";
import { htmlOf, type NodeInput, type Problem } from "../../../../plugin/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { pluralise, rewordForAdmin } from "../messages.ts";
import { labelledValueList, problemSection, statusBadge } from "./components.ts";
import { previewDocument, previewFrame } from "./preview.ts";

/** A summary of an export or a Markdown folder. Only the previewed page's text is kept in memory. */
interface ImportSummary {
  pages: { source: string; title: string; alias: string; isDraft: boolean }[];
  remarks: Problem[];
  shown?: { source: string; input: NodeInput };
}

const MAX_ROWS = 200;

/** JSON Lines may hold anything, and is checked only when it is saved. */
const textOf = (value: unknown): string => (typeof value === "string" ? toXmlSafeLine(value) : "");

/** Rewords an importer's note, leaving out the command-line flags that it names. */
export function rewordImportMessage(message: string): string {
  return rewordForAdmin(message)
    .replace(
      ", or add --status published, which publishes every page.",
      ", or its status here after the import.",
    )
    .replace("Name one with --owner.", "Name one in each page's settings.")
    .replace("An import without --status draft", "An import that is not of drafts");
}

/** Summarises all the items. `wanted` is the source name of the page to preview; the default is the first. */
export async function summariseImport(items: AsyncIterable<ImportItem>, wanted: string) {
  const preview: ImportSummary = { pages: [], remarks: [] };
  for await (const item of items) {
    if ("problem" in item) preview.remarks.push(item.problem);
    if (!("input" in item)) continue;
    const { source, input, notes } = item;
    const page = { source, title: textOf(input.title), alias: textOf(input.alias) };
    // Cloned, since a slice of a string keeps the whole page in memory.
    preview.pages.push(structuredClone({ ...page, isDraft: textOf(input.status).toLowerCase() === "draft" }));
    // A source such as `export.xml:120` says little, so add the title.
    const name = /:\d+$/.test(source) ? `${source} (${page.title})` : source;
    for (const message of notes) preview.remarks.push({ item: name, code: "remark", message });
    if (!preview.shown || source === wanted) preview.shown = { source, input };
  }
  return preview;
}

async function contentPane({ title, body, format, language }: NodeInput): Promise<Html> {
  const known = BODY_FORMATS.find((each) => each === format) ?? "filtered_html";
  const filtered = await htmlOf(typeof body === "string" ? body : "", known, "filtered_html");
  const markup = html`<h1>${textOf(title)}</h1>`.markup + filtered.html;
  const page = previewDocument(markup, textOf(language) || undefined);
  return html`<section><h2>What is taken</h2>${previewFrame("What is taken", page)}</section>`;
}

export async function importPreviewHtml(kind: ImportKind, { pages, remarks, shown }: ImportSummary) {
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
  return html`${facts}
${
  shown &&
  html`<div class="panes"><section><h2>Pages</h2><div class="source-pages" tabindex="0" role="group" aria-label="Pages"><table class="rows"><thead><tr><th>Page</th><th>Status</th></tr></thead><tbody>${rows}</tbody></table>${more}</div></section>${await contentPane(shown.input)}</div>`
}
${problemSection(remarks, rewordImportMessage)}`;
}
