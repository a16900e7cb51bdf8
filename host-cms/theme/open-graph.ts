/** The tags from which chat programs and social networks make the preview of a link. See https://ogp.me/. */
import type { Node } from "../../plugin/index.ts";
import {
  type FeaturedImage,
  featuredImageOf,
  hasGuessedDate,
  imageOfTag,
  SUMMARY_SOURCE_LENGTH,
  teaserSummary,
} from "../content/index.ts";
import { type Html, html } from "./html.ts";
import type { SiteWideData } from "./theme.ts";

/** Icons, spacers and counters say their size. Previews cannot show SVG. */
const UNFIT_PICTURE = / (?:width|height)="\d\d?(?:px)?"| src="[^"]*\.svg[?"]/i;

function firstPicture(node: Node): FeaturedImage | undefined {
  if (!node.html.includes("<img ")) return undefined;
  for (const [tag] of node.html.matchAll(/<!--.*?-->|<(script|template)\b.*?<\/\1>|<img [^>]*>/gs)) {
    const image = tag.startsWith("<img") && !UNFIT_PICTURE.test(tag) && imageOfTag(tag, node);
    if (image) return image;
  }
  return undefined;
}

function property(name: string, content: string | false | undefined): Html | false {
  return !!content && html`<meta property="${name}" content="${content}">\n`;
}

/** `node` must be as visitors see it. `base` is the site's address without its last slash, if that is known. */
export function openGraphTags(
  { title, url, node }: { title: string; url: string; node?: Node },
  { siteName, tagline, logo, language }: SiteWideData,
  base: string | undefined,
): Html {
  const own = node && (featuredImageOf(node) ?? firstPicture(node));
  const image = own?.url ?? logo;
  const isArticle = node !== undefined && url !== "/";
  const isFront = url === "/page/1";
  const summary = node && teaserSummary(node.description, node.html.slice(0, SUMMARY_SOURCE_LENGTH));
  // The protocol wants a language with its country.
  const locale = /^([a-z]{2,3})-([a-z]{2})$/i.exec(node?.language ?? language);
  return html`${[
    property("og:type", isArticle ? "article" : "website"),
    property("og:title", isFront ? siteName : title),
    property("og:site_name", siteName),
    property("og:description", summary || tagline),
    property("og:url", base !== undefined && base + url),
    property("og:locale", !!locale && `${locale[1]?.toLowerCase()}_${locale[2]?.toUpperCase()}`),
    property("og:image", /^\/(?!\/)/.test(image) ? (base ?? "") + image : image),
    property("og:image:alt", own?.alt),
    property("article:published_time", isArticle && !hasGuessedDate(node) && node.created),
    own && html`<meta name="twitter:card" content="summary_large_image">\n`,
  ]}`;
}
