import { incrementCount } from "../maps.ts";
import { decodeEntities, htmlToPlainText, plainTitle } from "../plain-text.ts";
import type { WxrPost } from "./aliases.ts";
import { emptyChannel, readWxrChannel, type WxrChannel } from "./channel.ts";
import type { WxrMenuItem } from "./export/site-menu.ts";
import { termsOfItem, type WxrTerm } from "./export/terms.ts";
import { isContentType } from "./fields.ts";
import type { MediaFile, MediaLibrary } from "./gallery.ts";
import type { WxrSection } from "./sections.ts";
import { childrenNamed, childText, parseWxrSection, type XmlElement } from "./xml.ts";

/** What the first pass collects from a WordPress export (WXR). It holds no post bodies. */
export interface WxrIndex extends WxrChannel {
  /** The posts to import, by their position among the items. */
  posts: Map<number, WxrPost>;
  library: MediaLibrary;
  /** The raw text of the published ones, by id. */
  reusableBlocks: Map<string, string>;
  menuItems: WxrMenuItem[];
  /** The menus of a block theme. */
  navigations: { title: string; raw: string }[];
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

const RECORD_TYPE =
  /(?:^|[_-])(?:order|entry|entries|submission|message|inquiry|enquiry|lead|log|booking|reservation|appointment|subscri\w+|customer|client|member|user|donation|donor|payment|transaction|invoice|coupon|ticket|attendee|rsvp|application|resume|email|mail|form|template|layout|snippet|popup|private|internal)s?(?:$|[_-])/;

/**
 * Plugins store orders, messages and the like as "published" posts of their own types, and an export does not say
 * which types visitors could see. Such a type is known by its name, or by having no address that was meant for readers.
 * WordPress puts even a private type's posts below the type's name, so a folder such as `/acme_note/` shows nothing.
 */
function mayBeRecord(type: string, link: string): boolean {
  if (type === "post" || type === "page") return false;
  const hasPermalink = /^(?:https?:\/\/[^/?]+)?\/[^/?][^?]*$/i.test(link);
  return RECORD_TYPE.test(type) || !hasPermalink || (type.includes("_") && link.includes(`/${type}/`));
}

function postOf(item: XmlElement, type: string): WxrPost {
  return {
    id: childText(item, "wp:post_id"),
    type,
    isPublic: isPublic(item) && !mayBeRecord(type, childText(item, "link")),
    title: plainTitle(childText(item, "title")),
    order: Number(childText(item, "wp:menu_order")) || 0,
    pageCount: childText(item, "content:encoded").split("<!--nextpage-->").length,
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
  const caption = htmlToPlainText(childText(item, "excerpt:encoded"));
  return { url, alt: decodeEntities(alt), caption, parent: childText(item, "wp:post_parent"), isHidden };
}

function menuItemOf(item: XmlElement): WxrMenuItem {
  const field = (name: string) => fieldValues(item, `_menu_item_${name}`)[0] ?? "";
  return {
    id: childText(item, "wp:post_id"),
    menu: termsOfItem(item).find(({ vocabulary }) => vocabulary === "nav_menu")?.name ?? "",
    parent: field("menu_item_parent"),
    order: Number(childText(item, "wp:menu_order")) || 0,
    label: plainTitle(childText(item, "title")),
    kind: field("type"),
    target: field("object_id"),
    url: decodeEntities(field("url")),
  };
}

/** Collects an item that pages or the menu use. Returns false for any other. */
function indexResource(item: XmlElement, type: string, index: WxrIndex): boolean {
  // Strings are cloned, since a slice of a string keeps the whole item in memory.
  const [id, raw] = [structuredClone(childText(item, "wp:post_id")), childText(item, "content:encoded")];
  if (type === "attachment") index.library.files.set(id, structuredClone(attachmentOf(item)));
  else if (!isPublic(item)) {
    index.library.hiddenPosts.add(id);
    return false;
  } else if (type === "wp_block") index.reusableBlocks.set(id, raw);
  else if (type === "wp_navigation")
    index.navigations.push({ title: plainTitle(childText(item, "title")), raw });
  else if (type === "nav_menu_item") index.menuItems.push(structuredClone(menuItemOf(item)));
  else return false;
  return true;
}

export async function indexWxrExport(sections: AsyncIterable<WxrSection>, name: string): Promise<WxrIndex> {
  const index: WxrIndex = {
    ...emptyChannel(),
    library: { files: new Map(), hiddenPosts: new Set() },
    posts: new Map(),
    reusableBlocks: new Map(),
    menuItems: [],
    navigations: [],
    trashed: [],
    skipped: new Map(),
  };
  const skip = (what: string) => incrementCount(index.skipped, what);
  const seen = new Set<string>();
  const usedTerms = new Map<string, WxrTerm>();
  let position = 0;
  for await (const { kind, xml } of sections) {
    if (kind === "head") Object.assign(index, readWxrChannel(xml, name));
    if (kind !== "item") continue;
    position++;
    const { element: item, syntaxError } = parseWxrSection(xml);
    if (syntaxError || !item) continue;
    const type = childText(item, "wp:post_type").toLowerCase() || "post";
    const status = postStatusOf(item);
    if (indexResource(item, type, index)) continue;
    if (!isContentType(type)) skip(`of type ${type}`);
    else if (status === "trash") {
      skip("in the trash");
      index.trashed.push(structuredClone(postOf(item, type)));
    } else if (status === "auto-draft") skip("saved as auto-draft");
    else {
      const post = structuredClone(postOf(item, type));
      const key = JSON.stringify(post);
      if (post.id && seen.has(key)) skip("listed twice");
      else index.posts.set(position, post);
      seen.add(key);
      for (const term of post.isPublic ? termsOfItem(item) : []) {
        const termKey = `${term.vocabulary}/${term.slug}`;
        if (term.slug && !usedTerms.has(termKey))
          usedTerms.set(structuredClone(termKey), {
            ...structuredClone(term),
            id: "",
            parent: "",
            isUsed: true,
          });
      }
    }
  }
  for (const term of index.terms) {
    const used = usedTerms.get(`${term.vocabulary}/${term.slug}`);
    usedTerms.set(`${term.vocabulary}/${term.slug}`, {
      ...term,
      ...(used && { name: used.name, isUsed: true }),
    });
  }
  index.terms = [...usedTerms.values()];
  return index;
}
