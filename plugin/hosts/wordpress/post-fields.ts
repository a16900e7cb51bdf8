/** The custom fields of a post's node. */
import { isObject } from "../../core/index.ts";
import type { PostComment, WordPressContent } from "../../import/index.ts";
import { LINK_FIELD } from "../connections/index.ts";
import { type RestPost, termIdsOf, utcOffsetOf } from "./rest-post.ts";
import type { PostType } from "./site.ts";

const PRIVATE_FIELD = "wordpress";
/** A post's settings that a restore gives back as they are. */
export const PLAIN_SETTINGS = ["format", "template", "comment_status", "ping_status"] as const;

/** What the field `wordpress` holds beside the status, the password and the source. Visitors never get it. */
export interface PostDetails extends Pick<RestPost, (typeof PLAIN_SETTINGS)[number] | "acf"> {
  slug?: string;
  parent?: number;
  /** From `utcOffsetOf`. The day in a permalink is the local one. */
  offset?: number;
  /** The raw texts, where they are not just the node's. */
  title?: string;
  excerpt?: string;
  /** Ids by taxonomy. Two categories can have the same name. */
  terms?: Record<string, number[]>;
  /** The registered fields that cannot be fields of the node. */
  meta?: Record<string, unknown>;
}

/** WordPress gives every registered field, and a blank value for those that are not set. */
export const isBlankValue = (value: unknown): boolean =>
  !value || (typeof value === "object" && Object.keys(value).length === 0);

/** WordPress hides a field whose name starts with an underscore, and a few names are taken here. */
export const isNodeField = (name: string, content: WordPressContent): boolean =>
  !name.startsWith("_") && name !== LINK_FIELD && !content.POST_FIELD_NAMES.includes(name);

export function fieldsOfPost(
  content: WordPressContent,
  post: RestPost,
  type: PostType,
  node: { title: string; description: string; source: string; comments: PostComment[] },
): Record<string, unknown> {
  const { status, password, sticky, menu_order: menuOrder } = post;
  const meta = Object.entries(post.meta ?? {}).filter(([, value]) => !isBlankValue(value));
  const terms = type.taxonomies.map((taxonomy) => [taxonomy.slug, termIdsOf(post, taxonomy)] as const);
  const settings = {
    slug: post.slug,
    parent: post.parent,
    offset: utcOffsetOf(post),
    format: post.format === "standard" ? undefined : post.format,
    template: post.template,
    comment_status: post.comment_status,
    ping_status: post.ping_status,
    terms: Object.fromEntries(terms.filter(([, ids]) => ids.length > 0)),
    meta: Object.fromEntries(meta.filter(([name]) => !isNodeField(name, content))),
    acf: post.acf,
  };
  const details: PostDetails = {
    ...Object.fromEntries(Object.entries(settings).filter(([, value]) => !isBlankValue(value))),
    ...(post.title && post.title.raw !== node.title && { title: post.title.raw }),
    ...(post.excerpt && post.excerpt.raw !== node.description && { excerpt: post.excerpt.raw }),
  };
  const own = content.postFields({
    status,
    password,
    sticky,
    menuOrder,
    source: node.source,
    comments: node.comments,
  });
  const fields = [
    ...meta.filter(([name]) => isNodeField(name, content)),
    ...Object.entries({ ...own, [PRIVATE_FIELD]: { ...details, ...(own[PRIVATE_FIELD] as object) } }),
  ];
  return Object.fromEntries(fields.sort(([one], [other]) => (one < other ? -1 : 1)));
}

/** Anyone can edit a field, so a value of the wrong kind counts as missing. */
export function detailsOf(fields: Record<string, unknown>): PostDetails {
  const own = fields[PRIVATE_FIELD];
  const kindOf = (name: string) =>
    /^(?:parent|offset)$/.test(name) ? "number" : /^(?:terms|meta|acf)$/.test(name) ? "object" : "string";
  const entries = Object.entries(isObject(own) ? own : {});
  return Object.fromEntries(
    entries.filter(([name, value]) => value !== null && typeof value === kindOf(name)),
  );
}

/** The raw text that a node's body was made from. */
export const sourceIn = (content: WordPressContent, fields: Record<string, unknown>) =>
  content.unpackSource(content.readPostFields(fields).source);
