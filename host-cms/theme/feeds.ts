import { nodeUrl } from "../../plugin/format/index.ts";
import type { PublicCatalogue } from "./catalogue.ts";
import { xmlDocument, xmlWithRepeatedElement } from "./xml.ts";

export const MAX_FEED_ENTRIES = 20;
/** The protocol allows 50,000 addresses in a file, but after each save a build writes one whole file again. */
export const ENTRIES_PER_SITEMAP = 10_000;

const SITEMAP_NAMESPACE = { "@xmlns": "http://www.sitemaps.org/schemas/sitemap/0.9" };

/** The Atom feed of the newest pages. `base` is the site's address, with no slash at its end. */
export async function renderFeed(
  catalogue: PublicCatalogue,
  siteName: string,
  base: string,
): Promise<string> {
  const items = await catalogue.list({}, 0, MAX_FEED_ENTRIES);
  const modifiedDates = items.map(({ modified }) => modified).sort();
  return xmlDocument({
    feed: {
      "@xmlns": "http://www.w3.org/2005/Atom",
      id: `${base}/`,
      title: siteName,
      updated: modifiedDates.at(-1) ?? "1970-01-01T00:00:00Z",
      link: [{ "@href": `${base}/` }, { "@rel": "self", "@href": `${base}/feed.xml` }],
      entry: items.map((item) => ({
        "@xml:lang": item.language,
        id: `${base}/node/${item.id || item.alias}`,
        title: item.title,
        link: { "@href": base + nodeUrl(item) },
        published: item.created,
        updated: item.modified,
        author: { name: item.author || siteName },
        summary: item.summary,
      })),
    },
  });
}

/** `sitemap.xml`, or with `part`, `sitemap-<part>.xml`. On a large site, `sitemap.xml` only lists the parts. */
export async function renderSitemap(
  catalogue: PublicCatalogue,
  base: string,
  part?: number,
): Promise<string | undefined> {
  const total = await catalogue.count({});
  const parts = total > ENTRIES_PER_SITEMAP ? Math.ceil(total / ENTRIES_PER_SITEMAP) : 0;
  if (part !== undefined && part > parts) return undefined;
  if (part === undefined && parts > 0) {
    const sitemap = Array.from({ length: parts }, (_, at) => ({ loc: `${base}/sitemap-${at + 1}.xml` }));
    return xmlDocument({ sitemapindex: { ...SITEMAP_NAMESPACE, sitemap } });
  }
  const pages = await catalogue.sitemapEntries(((part ?? 1) - 1) * ENTRIES_PER_SITEMAP, ENTRIES_PER_SITEMAP);
  const rows = pages.map((page) => [base + nodeUrl(page), page.modified]);
  return xmlWithRepeatedElement(
    { urlset: { ...SITEMAP_NAMESPACE, url: { loc: "{0}", lastmod: "{1}" } } },
    "url",
    rows,
  );
}
