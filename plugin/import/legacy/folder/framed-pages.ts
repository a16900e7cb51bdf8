/** Keeps what a page showed in frames within a visitor's reach. */
import { posix } from "node:path";
import { urlOfPath } from "../../../format/index.ts";
import { escapeHtml, filterHtml } from "../../../html/index.ts";
import { comparableText } from "../content/words.ts";
import type { LegacyPage } from "../types.ts";
import type { LegacyInventory } from "./inventory.ts";

/** Puts `markup` where the link that stands for a frame is, or else at the end. */
function inPlaceOfLink(body: string, url: string, markup: string): string {
  // Thumbnails and other links may lead there too. A frame's link is plain text, and mostly the file's name.
  const links = [...body.matchAll(/<a href="([^"]*)">([^<]*)<\/a>/g)].filter(
    ([, href]) => href === escapeHtml(url),
  );
  const link = links.find(([, , text = ""]) => /\.\w{3,5}$/.test(text)) ?? links[0];
  return link ? body.slice(0, link.index) + markup + body.slice(link.index + link[0].length) : body + markup;
}

/** The frame's title was taken out of its body, so it comes back as a heading, unless it is only the file's name. */
function frameSection({ source, node }: LegacyPage): string {
  const isFileName = comparableText(node.title) === comparableText(posix.parse(source).name);
  return `<div>${isFileName ? "" : `<h2>${escapeHtml(node.title)}</h2>`}${node.body}</div>`;
}

/**
 * A page that is little more than iframes gets their content. A frameset's main page gets the content of the frames
 * that only it had beside it, and links to the others. `extract` reads a page without its frames.
 */
export async function withFramedPages(
  page: LegacyPage,
  { iframes, joinedFrames, otherFrames }: LegacyInventory,
  extract: (source: string) => Promise<LegacyPage>,
): Promise<LegacyPage> {
  const read = async (sources: string[] = []) => {
    // A frame that cannot be read is reported when it is extracted as a page.
    const pages = await Promise.all(sources.map((source) => extract(source).catch(() => [])));
    return pages.flat().map((each) => ({ ...each, url: urlOfPath(each.node.alias ?? "") }));
  };
  const [shown, beside] = [await read(iframes.get(page.source)), await read(otherFrames.get(page.source))];
  const sources = joinedFrames.get(page.source) ?? [page.source];
  const parts = await Promise.all(sources.map((source) => (source === page.source ? page : extract(source))));
  if (shown.length + beside.length === 0 && parts.length === 1) return page;
  let own = page.node.body;
  for (const { url, node } of shown) own = inPlaceOfLink(own, url, `<div>${node.body}</div>`);
  const body = parts.map((part) => (part === page ? own : frameSection(part))).join("<hr>");
  const links = beside
    .filter(({ url }) => !body.includes(`href="${escapeHtml(url)}"`))
    .map(({ url, node }) => `<p><a href="${escapeHtml(url)}">${escapeHtml(node.title)}</a></p>`);
  const isAnswered = ({ message }: { message: string }) =>
    shown.length > 0 && message.startsWith("no content");
  return {
    ...page,
    node: { ...page.node, body: filterHtml(links.join("") + body, "filtered_html").html },
    assets: [...parts, ...shown].flatMap(({ assets }) => assets),
    drawings: parts.flatMap(({ drawings }) => drawings),
    dropped: [...new Set(parts.flatMap(({ dropped }) => dropped))],
    brokenLinks: parts.flatMap(({ brokenLinks }) => brokenLinks),
    brokenUrls: parts.flatMap(({ brokenUrls }) => brokenUrls),
    notes: parts.flatMap(({ notes }) => notes).filter((note) => !isAnswered(note)),
  };
}
