import { imagesInFields, nodeUrl, UPLOADS_FOLDER } from "../../plugin/format/index.ts";
import { attributeOf, isElement, parseBody } from "../../plugin/html/index.ts";
import type { Node } from "../../plugin/index.ts";

/** The picture that stands for a page in lists, and where the page is shared. */
export interface FeaturedImage {
  /** A site path or a full address. */
  url: string;
  alt: string;
  caption?: string;
  /** Set for a picture from a custom field that belongs above the text, and that the body does not have. */
  isAboveBody?: true;
}

type PageStart = Pick<Node, "id" | "alias" | "html" | "fields">;

/** WordPress's featured image has this class. That of Ghost, Strapi or the editor has none. */
const OPENING_FIGURE = /^<figure( class="featured-image")?>\s*(?:<a [^>]*>)?(<img [^>]*>)/;
/** A field may name a file that no import has copied. Only these addresses are sure to lead somewhere. */
const REACHABLE = new RegExp(`^(?:https?://|/${UPLOADS_FOLDER}/)`, "i");

/** The picture of an `img` tag in a node's HTML. Undefined for one that is embedded as data. */
export function imageOfTag(tag: string, node: Pick<Node, "id" | "alias">): FeaturedImage | undefined {
  const [image] = parseBody(tag).childNodes.filter(isElement);
  const src = image && attributeOf(image, "src")?.trim();
  const base = `http://site.invalid${nodeUrl(node)}`;
  if (!src || !URL.canParse(src, base)) return undefined;
  const { protocol, host, href, pathname, search } = new URL(src.replace(/^\/\//, "https://"), base);
  if (!/^https?:$/.test(protocol)) return undefined;
  return { url: host === "site.invalid" ? pathname + search : href, alt: attributeOf(image, "alt") ?? "" };
}

/** The figure that opens the body, or the picture that a field such as `image` or `cover` names. */
export function featuredImageOf(node: PageStart): FeaturedImage | undefined {
  const [, isMarked, tag] = OPENING_FIGURE.exec(node.html) ?? [];
  const inField = isMarked ? undefined : imagesInFields(node.fields).find(({ url }) => REACHABLE.test(url));
  if (!inField) return tag === undefined ? undefined : imageOfTag(tag, node);
  const { url, alt, caption, isHiddenOnPage } = inField;
  const isInBody = node.html.includes(`src="${url.replaceAll("&", "&amp;")}"`);
  return {
    url,
    alt,
    ...(caption && { caption }),
    ...(!isHiddenOnPage && !isInBody && { isAboveBody: true }),
  };
}

/** What a list shows of the featured image. `html` may be just the start of the body. */
export function teaserImage(node: PageStart): { image?: Pick<FeaturedImage, "url" | "alt"> } {
  const image = featuredImageOf(node);
  return image ? { image: { url: image.url, alt: image.alt } } : {};
}
