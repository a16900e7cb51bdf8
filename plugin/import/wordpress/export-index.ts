import { increment } from "../maps.ts";
import { decodeEntities } from "../plain-text.ts";
import type { Post } from "./aliases.ts";
import { type Channel, channelOf } from "./channel.ts";
import type { Section } from "./sections.ts";
import type { Attachment, Library } from "./shortcodes.ts";
import { childrenOf, type Element, parseSection, textIn } from "./xml.ts";

/** What must be known of the whole export before its first post can be made. It holds no bodies. */
export interface Survey extends Channel {
  /** The posts to import, by their place among the items. */
  posts: Map<number, Post>;
  library: Library;
  trashed: Post[];
  /** How many of each kind of thing are left out. */
  skipped: Map<string, number>;
}

export function metaOf(item: Element): [key: string, value: string][] {
  const fields = childrenOf(item, "wp:postmeta");
  return fields.map((field) => [textIn(field, "wp:meta_key"), textIn(field, "wp:meta_value")]);
}

export function statusOf(item: Element): string {
  return textIn(item, "wp:status").toLowerCase();
}

function isPublic(item: Element): boolean {
  return statusOf(item) === "publish" && textIn(item, "wp:post_password") === "";
}

function postOf(item: Element, type: string): Post {
  return {
    id: textIn(item, "wp:post_id"),
    type,
    isPublic: isPublic(item),
    slug: textIn(item, "wp:post_name"),
    oldSlugs: metaOf(item).flatMap(([key, value]) => (key === "_wp_old_slug" && value ? [value] : [])),
    parent: textIn(item, "wp:post_parent"),
    link: textIn(item, "link"),
  };
}

function attachmentOf(item: Element): Attachment {
  const alt = metaOf(item).find(([key]) => key === "_wp_attachment_image_alt")?.[1] ?? textIn(item, "title");
  const url = textIn(item, "wp:attachment_url") || textIn(item, "guid");
  const isHidden = !/^(?:inherit|publish|)$/.test(statusOf(item)) || textIn(item, "wp:post_password") !== "";
  return { url, alt: decodeEntities(alt), parent: textIn(item, "wp:post_parent"), isHidden };
}

export async function surveyExport(sections: AsyncIterable<Section>, name: string): Promise<Survey> {
  const survey: Survey = {
    ...{ home: "", language: "", bylines: new Map() },
    library: { files: new Map(), hiddenPosts: new Set() },
    posts: new Map(),
    trashed: [],
    skipped: new Map(),
  };
  const skip = (what: string, count = 1) => {
    if (count > 0) increment(survey.skipped, what, count);
  };
  const seen = new Set<string>();
  let place = 0;
  for await (const { kind, xml } of sections) {
    if (kind === "head") Object.assign(survey, channelOf(xml, name));
    if (kind !== "item") continue;
    place++;
    const { element: item, fault } = parseSection(xml);
    if (fault || !item) continue;
    const type = textIn(item, "wp:post_type").toLowerCase() || "post";
    const status = statusOf(item);
    // What is kept is cloned, as a slice of a string would keep the whole item in memory.
    const id = structuredClone(textIn(item, "wp:post_id"));
    if (type === "attachment") survey.library.files.set(id, structuredClone(attachmentOf(item)));
    else if (!isPublic(item)) survey.library.hiddenPosts.add(id);
    if (type !== "post" && type !== "page") skip(`of type ${type}`);
    else if (status === "trash") {
      skip("in the trash");
      survey.trashed.push(structuredClone(postOf(item, type)));
    } else if (status === "auto-draft") skip("saved as auto-draft");
    else {
      const post = structuredClone(postOf(item, type));
      const key = JSON.stringify([post, textIn(item, "title")]);
      if (post.id && seen.has(key)) skip("listed twice");
      else survey.posts.set(place, post);
      seen.add(key);
      skip("of type comment", childrenOf(item, "wp:comment").length);
    }
  }
  return survey;
}
