import { readFile, stat } from "node:fs/promises";
import { lookup } from "mime-types";
import { canonicalPath } from "../../../../plugin/format/index.ts";
import { linksIn, rewriteLinks } from "../../../../plugin/html/index.ts";
import { type LegacySite, loadLegacyImporter } from "../../../../plugin/import/index.ts";
import type { SourceImportResult } from "../../../features/import/index.ts";
import { type Html, html, localDay } from "../../../theme/index.ts";
import { pluralise, rewordForAdmin } from "../messages.ts";
import { labelledValueList, noticeBox, problemSection } from "./components.ts";
import { rewordImportMessage } from "./import-preview.ts";
import { previewDocument, previewFrame } from "./preview.ts";

const EMBEDDED_BYTES = 3 * 2 ** 20;
const REPORT_LINES = 100;

/** Embeds the folder's images as data URLs, up to a size limit, since they are not on the site yet. */
async function embedImages(markup: string, legacy: LegacySite): Promise<string> {
  const files = new Map(legacy.assets().map(({ path, file }) => [path, file]));
  const embedded = new Map<string, string>();
  let bytesLeft = EMBEDDED_BYTES;
  for (const url of linksIn(markup)) {
    const file = files.get(canonicalPath(url.replace(/[?#].*/s, "")));
    const type = lookup(file ?? "") || "";
    if (!file || !type.startsWith("image/")) continue;
    const size = (await stat(file).catch(() => undefined))?.size ?? Number.POSITIVE_INFINITY;
    if (size > bytesLeft) continue;
    bytesLeft -= size;
    const bytes = await readFile(file).catch(() => undefined);
    if (bytes) embedded.set(url, `data:${type};base64,${bytes.toString("base64")}`);
  }
  return rewriteLinks(markup, (url) => embedded.get(url) ?? url);
}

/** One page of a folder as it is, beside what an import would take from it. */
export async function legacyPagePreview(
  legacy: LegacySite,
  source: string,
  timeZone: string,
  selector?: string,
): Promise<Html> {
  const { before, after } = await legacy.preview(source, selector);
  const { node, method, detail, encoding, dropped, brokenLinks, notes } = after;
  const facts = labelledValueList({
    Title: node.title,
    Alias: `/${node.alias ?? ""}`,
    "Content found by": detail ? `${method} (${detail})` : method,
    Encoding: encoding,
    Author: node.author,
    Created: node.created && localDay(node.created, timeZone),
    "Dropped by the filter": dropped.join(", "),
    "Links that lead nowhere": brokenLinks.length > 0 && String(brokenLinks.length),
  });
  const pane = async (title: string, markup: string): Promise<Html> =>
    html`<section><h2>${title}</h2>${previewFrame(title, previewDocument(await embedImages(markup, legacy), node.language))}</section>`;
  return html`${notes.map(({ message }) => noticeBox("warn", rewordForAdmin(message)))}
${facts}
<div class="panes">${await pane("Before: the whole page", before)}${await pane("After: what is taken", node.body)}</div>`;
}

export async function importReportHtml(result: SourceImportResult): Promise<Html> {
  const { created, updated, unchanged, problems, notices, report } = result;
  const text = report && (await loadLegacyImporter()).formatLegacyReport(report, REPORT_LINES);
  const counts = html`${pluralise(created, "page")} created, ${updated} updated and ${unchanged} unchanged. <a href="/admin">See the pages</a>`;
  return html`${noticeBox(problems.length > 0 ? "warn" : "good", counts)}
${problemSection([...problems, ...notices], rewordImportMessage)}
${text && html`<h2>Report</h2><pre class="source report" tabindex="0">${text}</pre>`}`;
}
