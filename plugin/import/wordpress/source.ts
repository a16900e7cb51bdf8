import { isObject } from "../../core/index.ts";
import { filterHtml, rewriteLinks } from "../../html/index.ts";
import { htmlToPlainText } from "../plain-text.ts";
import { DELIMITER, TEMPLATE_BLOCKS } from "./blocks.ts";
import { keyOfSource } from "./conversion.ts";
import { type ConvertedPost, convertRaw } from "./convert.ts";
import { galleryHtml, type MediaLibrary, pictureHtml } from "./gallery.ts";
import { findRenderedParts, hasWithheldText, type RenderedParts, renderingOf } from "./rendered.ts";
import { findMembershipRestriction } from "./restrictions.ts";
import { isSelfContained } from "./shortcodes.ts";

export interface FeaturedImage {
  url: string;
  alt: string;
}

/** All that a post's body is made from. The addresses in it are WordPress's. */
export interface PostSource {
  raw: string;
  rendered?: RenderedParts;
  featuredImage?: FeaturedImage;
}

export interface PostToRead {
  raw: string;
  /** As a visitor gets it, who is not logged in. */
  rendered?: string;
  featuredImage?: FeaturedImage;
  id?: number | string;
}

export interface PostBody {
  /** Canonical `filtered_html`. */
  body: string;
  source: PostSource;
  notes: string[];
  /** Why visitors do not see all of it. The node must then be a draft. */
  restriction?: string;
}

export const FEATURED_CLASS = "featured-image";

export function featuredImageHtml(image: FeaturedImage | undefined): string {
  return image ? `<figure class="${FEATURED_CLASS}">${pictureHtml(image)}</figure>\n` : "";
}

export function convertSource({ raw, rendered }: PostSource): ConvertedPost {
  return convertRaw(raw, { marksRendered: true, render: (content) => renderingOf(content, rendered) });
}

/** The body that a source gives. `toLocal` turns WordPress's addresses into site paths. */
export function bodyOfSource(
  source: PostSource,
  toLocal: (url: string) => string,
  converted = convertSource(source),
) {
  const { html, dropped } = filterHtml(
    featuredImageHtml(source.featuredImage) + converted.html,
    "filtered_html",
  );
  return { body: rewriteLinks(html, toLocal), dropped };
}

/** Whether WordPress may show something for this text that cannot be worked out from the text. */
export function needsRendered(raw: string): boolean {
  for (const [, name = ""] of raw.matchAll(/\[([a-z][\w-]*)[\s\]/=]/gi))
    if (!isSelfContained(name)) return true;
  for (const [, , name = "", , isEmpty] of raw.matchAll(DELIMITER))
    if (isEmpty || TEMPLATE_BLOCKS.has(name) || /^(?!core(?:-embed)?\/).+\//.test(name)) return true;
  return false;
}

/** Makes a node's body from a post of a live WordPress. */
export function readPost(
  post: PostToRead,
  site: { toLocal(url: string): string; library?: MediaLibrary },
): PostBody {
  const { raw, featuredImage } = post;
  const rendered = post.rendered === undefined ? {} : findRenderedParts(raw, post.rendered);
  const converted = convertRaw(raw, {
    marksRendered: true,
    render(content) {
      const { kind, name, source, settings } = content;
      const key = keyOfSource(source);
      const isGallery = kind === "shortcode" && name === "gallery" && rendered[key] === undefined;
      const html =
        isGallery && site.library ? galleryHtml(settings, String(post.id), site.library) : undefined;
      if (html !== undefined) rendered[key] = html;
      return renderingOf(content, rendered);
    },
  });
  const source = {
    raw,
    ...(Object.keys(rendered).length > 0 && { rendered }),
    ...(featuredImage && { featuredImage }),
  };
  const { body, dropped } = bodyOfSource(source, site.toLocal, converted);
  const notes =
    dropped.length > 0 ? [`the copy leaves out ${dropped.join(", ")}, which WordPress keeps.`] : [];
  let restriction: string | undefined;
  if (converted.conversion.isConditional) restriction = "a block's settings";
  else if (raw.includes("[/")) restriction = findMembershipRestriction([], converted.html);
  if (post.rendered !== undefined && hasWithheldText(body, post.rendered))
    restriction ??= "text that WordPress does not show to visitors";
  return { body, source, notes, ...(restriction && { restriction }) };
}

/** An excerpt as plain text, without the blocks that visitors do not see. */
export function plainExcerpt(raw: string): string {
  return raw === "" ? "" : htmlToPlainText(convertRaw(raw, { render: () => undefined }).html);
}

/** The title of a post that has none. */
export function openingWords(body: string): string {
  const text = htmlToPlainText(body);
  const start = [...text.slice(0, 200)].slice(0, 60).join("");
  return start === text ? text : `${start.replace(/ \S*$/, "")}…`;
}

/** A source as base64 of its JSON, so that a search and replace in the node's file cannot change it. */
export function packSource(source: PostSource): string {
  return Buffer.from(JSON.stringify(source)).toString("base64");
}

/** Undefined if the text is not from `packSource`, or is damaged. */
export function unpackSource(packed: string | undefined): PostSource | undefined {
  try {
    const source = JSON.parse(Buffer.from(packed ?? "", "base64").toString());
    const parts: unknown[] = Object.values(source.rendered ?? {});
    const image: unknown = source.featuredImage ?? { url: "", alt: "" };
    const isWhole =
      typeof source.raw === "string" &&
      parts.every((html) => html === null || typeof html === "string") &&
      isObject(image) &&
      [image.url, image.alt].every((text) => typeof text === "string");
    return isWhole ? source : undefined;
  } catch {
    return undefined;
  }
}
