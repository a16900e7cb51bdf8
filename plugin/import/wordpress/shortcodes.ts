import { escapeHtml } from "../../html/index.ts";
import { decodeEntities } from "../plain-text.ts";

/** A file of the old site's media library. */
export interface WxrAttachment {
  url: string;
  alt: string;
  parent: string;
  /** It is private or in the trash. */
  isHidden: boolean;
}

export interface MediaLibrary {
  /** By id. */
  files: Map<string, WxrAttachment>;
  /** The ids of the posts that a visitor cannot read. */
  hiddenPosts: Set<string>;
}

/** Also matches code and `[[escaped]]` shortcodes, so that they can be skipped. */
const SHORTCODE =
  /<(pre|code)[\s>][\s\S]*?<\/\1>|\[\[[^\]]*\]\]|\[(caption|wp_caption|gallery|embed|audio|video)(\s(?:"[^"]*"|[^\]"])*)?\](?:((?:(?!\[\2[\s\]])[\s\S])*?)\[\/\2\])?/g;

function attributesOf(text: string): Map<string, string> {
  const pairs = text.matchAll(/([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/g);
  return new Map([...pairs].map(([, name = "", ...values]) => [name.toLowerCase(), values.join("")]));
}

function captionHtml(attributes: Map<string, string>, content: string): string {
  // Before WordPress 3.4 the caption was an attribute. Since then it follows the image.
  const [, image = content, after = ""] =
    /^\s*((?:<a\s[^>]*>\s*)?<img\s[^>]*>(?:\s*<\/a>)?)([\s\S]*)$/i.exec(content) ?? [];
  const words = [attributes.get("caption"), after].join(" ").trim();
  const classes = escapeHtml(`wp-caption ${attributes.get("align") ?? ""}`.trim());
  const id = attributes.get("id") ? ` id="${escapeHtml(attributes.get("id") ?? "")}"` : "";
  return `<figure${id} class="${classes}">${image}${words && `<figcaption>${words}</figcaption>`}</figure>`;
}

/** Chooses images as WordPress does: `ids`, else `include`, else the post's attachments except `exclude`. */
function galleryHtml(attributes: Map<string, string>, post: string, { files, hiddenPosts }: MediaLibrary) {
  const idsIn = (name: string) =>
    decodeEntities(attributes.get(name) ?? "")
      .match(/\d+/g)
      ?.map((id) => String(Number(id)));
  const listed = idsIn("ids") ?? idsIn("include");
  const [owner = post] = idsIn("id") ?? [];
  if (!listed && owner !== post && hiddenPosts.has(owner)) return "";
  const ids = listed ?? [...files].flatMap(([id, { parent }]) => (parent === owner ? id : []));
  const excluded = listed ? [] : (idsIn("exclude") ?? []);
  const known = ids.filter((id) => files.has(id));
  const chosen = known.filter((id) => !excluded.includes(id)).flatMap((id) => files.get(id) ?? []);
  const images = chosen
    .filter(({ isHidden }) => !isHidden)
    .filter(({ url }) => /\.(?:jpe?g|png|gif|webp|avif|svg)(?:\?|$)/i.test(url))
    .map(({ url, alt }) => `<img src="${escapeHtml(url)}" alt="${escapeHtml(alt)}">`);
  if (images.length > 0) return `<figure class="gallery">${images.join(" ")}</figure>`;
  return known.length > 0 ? "" : undefined;
}

function mediaLink(text: string): string | undefined {
  const url = /https?:\/\/[^\s"'<>]+/.exec(text)?.[0];
  return url && `<a href="${url}">${url}</a>`;
}

/** Turns WordPress's own shortcodes into HTML. Those of its plugins stay as text. */
export function expandShortcodes(body: string, post: string, library: MediaLibrary, notes: string[]): string {
  return body.replace(SHORTCODE, (all, _code, name?: string, options = "", content = "") => {
    if (name === undefined) return all;
    let html: string | undefined;
    if (name.endsWith("caption")) html = content ? captionHtml(attributesOf(options), content) : undefined;
    else if (name === "gallery") html = galleryHtml(attributesOf(options), post, library);
    else html = mediaLink(`${content} ${options.replace(/poster=\S+/, "")}`);
    if (html === undefined)
      notes.push(`a [${name}] shortcode is left as text: the export lacks what it shows.`);
    return html ?? all;
  });
}
