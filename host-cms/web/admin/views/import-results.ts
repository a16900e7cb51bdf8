import type { LegacySite } from "../../../../plugin/import/index.ts";
import { htmlPageNotices } from "../../../features/import-report/index.ts";
import { type Html, html, localDay, raw } from "../../../theme/index.ts";
import { rewordForAdmin } from "../messages.ts";
import { labelledValueList, noticeBox } from "./components.ts";
import { embedPictures } from "./embed-pictures.ts";
import { foundMenuPane } from "./found-menu.ts";
import { previewDocument, previewFrame } from "./preview.ts";

function embedImages(markup: string, legacy: LegacySite): Promise<string> {
  return embedPictures(markup, new Map(legacy.assets().map(({ path, file }) => [path, file])));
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
    Address: `/${node.alias ?? ""}`,
    "Content found by": detail ? `${method} (${detail})` : method,
    Encoding: encoding,
    Author: node.author,
    Created: node.created && localDay(node.created, timeZone),
    "Dropped by the filter": dropped.join(", "),
    "Links that lead nowhere": brokenLinks.length > 0 && String(brokenLinks.length),
  });
  const pane = async (title: string, markup: string): Promise<Html> =>
    html`<section><h2>${title}</h2>${previewFrame(title, previewDocument(await embedImages(markup, legacy), node.language))}</section>`;
  const { profile = {} } = (await legacy.profile()) ?? {};
  const logo = profile.logo ? html`<img src="${profile.logo}" alt="The logo">`.markup : "";
  const menu = foundMenuPane(profile, node.alias ?? "", raw(await embedImages(logo, legacy)));
  return html`${[...new Set([...htmlPageNotices(after), ...notes])].map(({ message }) => noticeBox("warn", rewordForAdmin(message)))}
${facts}
<div class="panes with-menu">${await pane("Before: the whole page", before)}${menu}${await pane("After: what is taken", node.body)}</div>`;
}
