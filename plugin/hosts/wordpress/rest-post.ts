/** A post as the REST API gives it in the edit context. */
import { remoteError } from "../connections/index.ts";
import type { PostType, Taxonomy, WordPressSite } from "./site.ts";

/** A type has only the keys for what it supports. Term ids are under each taxonomy's key. */
export interface RestPost {
  id: number;
  type: string;
  status: string;
  slug: string;
  link: string;
  /** In the time zone that the site had then. */
  date?: string;
  date_gmt: string | null;
  modified_gmt?: string;
  title?: { raw: string };
  content?: { raw: string; rendered?: string };
  excerpt?: { raw: string };
  password?: string;
  author?: number;
  parent?: number;
  menu_order?: number;
  sticky?: boolean;
  format?: string;
  template?: string;
  comment_status?: string;
  ping_status?: string;
  featured_media?: number;
  /** PHP writes an empty object as `[]`. */
  meta?: Record<string, unknown>;
  /** The fields of Advanced Custom Fields. */
  acf?: object;
  /** The permalink that it would get, such as `https://example.org/2020/%postname%/`. */
  permalink_template?: string;
  generated_slug?: string;
  _links?: { "predecessor-version"?: { id: number }[] };
}

const LISTED =
  `id type status slug link date date_gmt modified_gmt title.raw content.raw excerpt.raw password author parent
  menu_order sticky format template comment_status ping_status featured_media meta acf`.split(/\s+/);
/** These double the time that WordPress takes, so a list asks for them only where the link does not tell. */
export const PERMALINK_FIELDS = "permalink_template,generated_slug";
/** `any` leaves out the trash. */
export const EVERY_STATUS = "any,trash";

/** The query for lists. Without the edit context, a wrong password would give the public posts and no error. */
export function listQuery(type: PostType) {
  return {
    context: "edit",
    status: EVERY_STATUS,
    _fields: [...LISTED, ...type.taxonomies.map(({ key }) => key)].join(),
  };
}

/** The query for one post. Its rendered text is only searched for signs of a page builder. */
export function postQuery(type: PostType) {
  return {
    context: "edit",
    _fields: `${listQuery(type)._fields},content.rendered,${PERMALINK_FIELDS},_links`,
  };
}

/** A cache or a proxy may answer with what a visitor gets, which has no raw text. */
export function checkIsWhole(post: RestPost, type: PostType): void {
  const hasText = (feature: string, key: "title" | "content") =>
    !type.supports(feature) || typeof post[key]?.raw === "string";
  const hasKeys = [post.status, post.slug, post.link].every((value) => typeof value === "string");
  if (hasKeys && post.type === type.slug && hasText("title", "title") && hasText("editor", "content")) return;
  const message = `WordPress gave ${type.slug} ${post.id} without its source. Exclude the REST API from the site's cache, and check that the Authorization header gets through.`;
  throw remoteError("remote-unavailable", message);
}

/** Sorted, since WordPress gives terms of the same name in no fixed order. */
export function termIdsOf(post: RestPost, { key }: Taxonomy): number[] {
  const ids = (post as unknown as Record<string, unknown>)[key];
  return Array.isArray(ids) ? ids.toSorted((one, other) => one - other) : [];
}

/** How many minutes the post's local time is ahead of UTC. */
export const utcOffsetOf = ({ date, date_gmt }: Pick<RestPost, "date" | "date_gmt">): number =>
  (Date.parse(`${date}Z`) - Date.parse(`${date_gmt}Z`)) / 60_000 || 0;

export const isPublished = (
  { status, password }: Pick<RestPost, "status" | "password">,
  type: PostType,
): boolean => status === "publish" && !password && type.isViewable;

/** The type is part of the key, since each type has a route of its own: `page/12`. */
export const keyOf = ({ type, id }: Pick<RestPost, "type" | "id">): string => `${type}/${id}`;

export function parseKey(key: string): { type: string; id: number } {
  const [, type = "", id = 0] = /^([\w-]+)\/(\d+)$/.exec(key) ?? [];
  return { type, id: Number(id) };
}

export function requireType({ types, user }: WordPressSite, slug: string): PostType {
  const type = types.get(slug);
  if (type) return type;
  const message = `WordPress has no type "${slug}" that ${user.name} may edit. It has ${[...types.keys()].join(", ")}. Change the page's type, or turn on the plugin that adds it.`;
  throw remoteError("remote-refused", message);
}

/** A new post starts as an empty draft with this slug, by which it is found if the reply is lost. */
export const markerSlug = (uuid: string): string => `offprint-${uuid}`;
export const isPlaceholder = ({ slug }: Pick<RestPost, "slug">): boolean =>
  /^offprint-[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/.test(slug);
