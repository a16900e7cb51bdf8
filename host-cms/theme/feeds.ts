import { urlOf } from "../../plugin/format/index.ts";
import { cleanText } from "../../plugin/html/index.ts";
import type { Catalogue } from "./catalogue.ts";
import { type Html, html } from "./html.ts";

export const FEED_ENTRIES = 20;
/** The protocol allows 50,000 addresses in a file, but a save makes a build write one whole file again. */
export const SITEMAP_ENTRIES = 10_000;

/** Settings may hold control characters, which no escaping makes legal in XML. */
function xmlDocument(root: Html): string {
  return cleanText(`<?xml version="1.0" encoding="utf-8"?>\n${root}\n`);
}

/** Atom, with the newest pages. `base` is the site's address, with no slash at its end. */
export async function feedOf(catalogue: Catalogue, siteName: string, base: string): Promise<string> {
  const items = await catalogue.list({}, 0, FEED_ENTRIES);
  const updated =
    items
      .map(({ modified }) => modified)
      .sort()
      .at(-1) ?? "1970-01-01T00:00:00Z";
  const entries = items.map(
    (item) => html`<entry xml:lang="${item.language}">
<id>${base}/node/${item.id || item.alias}</id><title>${item.title}</title><link href="${base}${urlOf(item)}"/>
<published>${item.created}</published><updated>${item.modified}</updated>
<author><name>${item.author || siteName}</name></author><summary>${item.summary}</summary>
</entry>\n`,
  );
  return xmlDocument(html`<feed xmlns="http://www.w3.org/2005/Atom">
<id>${base}/</id><title>${siteName}</title><updated>${updated}</updated>
<link href="${base}/"/><link rel="self" href="${base}/feed.xml"/>
${entries}</feed>`);
}

/** How many numbered parts the sitemap has. None, while one file holds it all. */
export async function sitemapParts(catalogue: Catalogue): Promise<number> {
  const total = await catalogue.count({});
  return total > SITEMAP_ENTRIES ? Math.ceil(total / SITEMAP_ENTRIES) : 0;
}

/** `sitemap.xml`, or with `part`, `sitemap-<part>.xml`. */
export async function sitemapOf(
  catalogue: Catalogue,
  base: string,
  part?: number,
): Promise<string | undefined> {
  const parts = await sitemapParts(catalogue);
  if (part !== undefined && part > parts) return undefined;
  const namespace = "http://www.sitemaps.org/schemas/sitemap/0.9";
  if (part === undefined && parts > 0) {
    const files = Array.from(
      { length: parts },
      (_, index) => html`<sitemap><loc>${base}/sitemap-${index + 1}.xml</loc></sitemap>\n`,
    );
    return xmlDocument(html`<sitemapindex xmlns="${namespace}">\n${files}</sitemapindex>`);
  }
  const addresses = await catalogue.addresses(((part ?? 1) - 1) * SITEMAP_ENTRIES, SITEMAP_ENTRIES);
  const urls = addresses.map(
    (page) => html`<url><loc>${base}${urlOf(page)}</loc><lastmod>${page.modified}</lastmod></url>\n`,
  );
  return xmlDocument(html`<urlset xmlns="${namespace}">\n${urls}</urlset>`);
}
