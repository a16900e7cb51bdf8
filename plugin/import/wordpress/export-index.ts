import { incrementCount } from "../maps.ts";
import { decodeEntities } from "../plain-text.ts";
import type { WxrPost } from "./aliases.ts";
import { readWxrChannel, type WxrChannel } from "./channel.ts";
import type { MediaFile, MediaLibrary } from "./gallery.ts";
import type { WxrSection } from "./sections.ts";
import { childrenNamed, childText, parseWxrSection, type XmlElement } from "./xml.ts";

/** What the first pass collects from a WordPress export (WXR). It holds no post bodies. */
export interface WxrIndex extends WxrChannel {
  /** The posts to import, by their position among the items. */
  posts: Map<number, WxrPost>;
  library: MediaLibrary;
  trashed: WxrPost[];
  /** How many items are left out, by reason. */
  skipped: Map<string, number>;
}

export function customFieldsOf(item: XmlElement): [key: string, value: string][] {
  const fields = childrenNamed(item, "wp:postmeta");
  return fields.map((field) => [childText(field, "wp:meta_key"), childText(field, "wp:meta_value")]);
}

const fieldValues = (item: XmlElement, name: string) =>
  customFieldsOf(item).flatMap(([key, value]) => (key === name ? value : []));

export function postStatusOf(item: XmlElement): string {
  return childText(item, "wp:status").toLowerCase();
}

function isPublic(item: XmlElement): boolean {
  return postStatusOf(item) === "publish" && childText(item, "wp:post_password") === "";
}

function postOf(item: XmlElement, type: string): WxrPost {
  return {
    id: childText(item, "wp:post_id"),
    type,
    isPublic: isPublic(item),
    slug: childText(item, "wp:post_name"),
    oldSlugs: fieldValues(item, "_wp_old_slug").filter(Boolean),
    parent: childText(item, "wp:post_parent"),
    link: childText(item, "link"),
  };
}

function attachmentOf(item: XmlElement): MediaFile {
  const alt = fieldValues(item, "_wp_attachment_image_alt")[0] ?? childText(item, "title");
  const url = childText(item, "wp:attachment_url") || childText(item, "guid");
  const isHidden =
    !/^(?:inherit|publish|)$/.test(postStatusOf(item)) || childText(item, "wp:post_password") !== "";
  return { url, alt: decodeEntities(alt), parent: childText(item, "wp:post_parent"), isHidden };
}

export async function indexWxrExport(sections: AsyncIterable<WxrSection>, name: string): Promise<WxrIndex> {
  const index: WxrIndex = {
    ...{ homeUrl: "", language: "", displayNames: new Map() },
    library: { files: new Map(), hiddenPosts: new Set() },
    posts: new Map(),
    trashed: [],
    skipped: new Map(),
  };
  const skip = (what: string, count = 1) => {
    if (count > 0) incrementCount(index.skipped, what, count);
  };
  const seen = new Set<string>();
  let position = 0;
  for await (const { kind, xml } of sections) {
    if (kind === "head") Object.assign(index, readWxrChannel(xml, name));
    if (kind !== "item") continue;
    position++;
    const { element: item, syntaxError } = parseWxrSection(xml);
    if (syntaxError || !item) continue;
    const type = childText(item, "wp:post_type").toLowerCase() || "post";
    const status = postStatusOf(item);
    // Strings are cloned, since a slice of a string keeps the whole item in memory.
    const id = structuredClone(childText(item, "wp:post_id"));
    if (type === "attachment") index.library.files.set(id, structuredClone(attachmentOf(item)));
    else if (!isPublic(item)) index.library.hiddenPosts.add(id);
    if (type !== "post" && type !== "page") skip(`of type ${type}`);
    else if (status === "trash") {
      skip("in the trash");
      index.trashed.push(structuredClone(postOf(item, type)));
    } else if (status === "auto-draft") skip("saved as auto-draft");
    else {
      const post = structuredClone(postOf(item, type));
      const key = JSON.stringify([post, childText(item, "title")]);
      if (post.id && seen.has(key)) skip("listed twice");
      else index.posts.set(position, post);
      seen.add(key);
      skip("of type comment", childrenNamed(item, "wp:comment").length);
    }
  }
  return index;
}
