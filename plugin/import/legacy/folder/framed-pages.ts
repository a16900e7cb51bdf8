/** A page's frames are pages of their own. This keeps them within a visitor's reach. */
import { urlOfPath } from "../../../format/index.ts";
import { escapeHtml, filterHtml } from "../../../html/index.ts";
import type { LegacyPage } from "../types.ts";
import type { LegacyInventory } from "./inventory.ts";

/** Puts `markup` where the link that stands for a frame is, or else at the end. */
function inPlaceOfLink(body: string, url: string, markup: string): string {
  const start = body.indexOf(`<a href="${escapeHtml(url)}">`);
  if (start < 0) return body + markup;
  return body.slice(0, start) + markup + body.slice(body.indexOf("</a>", start) + "</a>".length);
}

/**
 * A page that is little more than iframes gets their content, and a frameset's main page gets links to the frames
 * that were beside it. `extract` reads a page without its frames.
 */
export async function withFramedPages(
  page: LegacyPage,
  { iframes, otherFrames }: LegacyInventory,
  extract: (source: string) => Promise<LegacyPage>,
): Promise<LegacyPage> {
  const read = async (sources: string[] = []) => {
    // A frame that cannot be read is reported when it is extracted as a page.
    const pages = await Promise.all(sources.map((source) => extract(source).catch(() => [])));
    return pages.flat().map((each) => ({ ...each, url: urlOfPath(each.node.alias ?? "") }));
  };
  const [shown, beside] = [await read(iframes.get(page.source)), await read(otherFrames.get(page.source))];
  if (shown.length + beside.length === 0) return page;
  let { body } = page.node;
  for (const { url, node } of shown) body = inPlaceOfLink(body, url, `<div>${node.body}</div>`);
  const links = beside
    .filter(({ url }) => !body.includes(`href="${escapeHtml(url)}"`))
    .map(({ url, node }) => `<p><a href="${escapeHtml(url)}">${escapeHtml(node.title)}</a></p>`);
  const isAnswered = ({ message }: { message: string }) =>
    shown.length > 0 && message.startsWith("no content");
  return {
    ...page,
    node: { ...page.node, body: filterHtml(links.join("") + body, "filtered_html").html },
    assets: [...page.assets, ...shown.flatMap(({ assets }) => assets)],
    notes: page.notes.filter((note) => !isAnswered(note)),
  };
}
