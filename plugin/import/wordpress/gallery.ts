import { escapeHtml } from "../../html/index.ts";
import { idsIn, shortcodeAttributes } from "./shortcode-attributes.ts";

/** A file of a site's media library. */
export interface MediaFile {
  url: string;
  alt: string;
  /** As plain text. */
  caption?: string;
  /** The id of the post that it was uploaded to. */
  parent: string;
  /** It is private or in the trash. */
  isHidden: boolean;
}

export interface MediaLibrary {
  /** By id. */
  files: Map<string, MediaFile>;
  /** The ids of the posts that a visitor cannot read. */
  hiddenPosts: Set<string>;
}

export function pictureHtml({ url, alt }: { url: string; alt: string }): string {
  return `<img src="${escapeHtml(url)}" alt="${escapeHtml(alt)}">`;
}

/** Chooses images as WordPress does: `ids`, else `include`, else the post's attachments except `exclude`. */
export function galleryHtml(settings: string, post: string, { files, hiddenPosts }: MediaLibrary) {
  const attributes = shortcodeAttributes(settings);
  const listed = idsIn(attributes.get("ids")) ?? idsIn(attributes.get("include"));
  const [owner = post] = idsIn(attributes.get("id")) ?? [];
  if (!listed && owner !== post && hiddenPosts.has(owner)) return "";
  const ids = listed ?? [...files].flatMap(([id, { parent }]) => (parent === owner ? id : []));
  const excluded = listed ? [] : (idsIn(attributes.get("exclude")) ?? []);
  const known = ids.filter((id) => files.has(id));
  const chosen = known.filter((id) => !excluded.includes(id)).flatMap((id) => files.get(id) ?? []);
  const images = chosen
    .filter(({ isHidden }) => !isHidden)
    .filter(({ url }) => /\.(?:jpe?g|png|gif|webp|avif|svg)(?:\?|$)/i.test(url))
    .map((file) =>
      file.caption
        ? `<figure>${pictureHtml(file)}<figcaption>${escapeHtml(file.caption)}</figcaption></figure>`
        : pictureHtml(file),
    );
  if (images.length > 0) return `<figure class="gallery">${images.join(" ")}</figure>`;
  return known.length > 0 ? "" : undefined;
}
