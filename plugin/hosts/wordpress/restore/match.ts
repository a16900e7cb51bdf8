/** Finds which nodes a WordPress has already. It needs no stored state, so a restore can be repeated from any clone. */
import { percentDecodeFully } from "../../../format/index.ts";
import { isPlaceholder, markerSlug, type RestPost } from "../rest-post.ts";

/** What identifies a node's post, in WordPress's terms. */
export interface WantedPost {
  uuid: string;
  type: string;
  /** Decoded. Empty for a draft that has none. */
  slug: string;
  title: string;
  date: string;
  /** The id that its post has had in this site. */
  knownId?: number;
  /** The alias that it would have. */
  alias: string | null;
}

export type ListedPost = Pick<
  RestPost,
  "id" | "type" | "status" | "slug" | "title" | "date_gmt" | "modified_gmt"
> & {
  alias: string | null;
};

export interface Match {
  post: ListedPost;
  /**
   * - `same`: it has the node's date, slug and title.
   * - `edited`: it is the node's post, but one side has changed.
   * - `unfinished`: an empty draft that an earlier restore made.
   * - `sample`: a post that WordPress's installer made, and nobody has edited.
   * - `other`: another post, which has the node's address.
   */
  kind: "same" | "edited" | "unfinished" | "sample" | "other";
}

/** "Hello world!", "Sample Page" and "Privacy Policy". */
export const LAST_SAMPLE_ID = 3;
export const isSample = (post: ListedPost): boolean =>
  post.id <= LAST_SAMPLE_ID && post.date_gmt === post.modified_gmt;

type Parts = Pick<WantedPost, "slug" | "title" | "date" | "alias" | "knownId">;
type Rule = [kind: Match["kind"], key: (parts: Parts) => unknown[] | undefined];

const byId = (...names: (keyof Parts)[]): Rule => [
  "edited",
  (parts) =>
    parts.knownId && names.every((name) => parts[name])
      ? [parts.knownId, ...names.map((name) => parts[name])]
      : undefined,
];

/** Surer signs come first. An id alone is none, since a site that was installed anew gives the same ids out again. */
const RULES: Rule[] = [
  ["same", ({ knownId, date, slug, title }) => (knownId ? [knownId, date, slug, title] : undefined)],
  ["same", ({ date, slug, title, alias }) => [date, slug, title, alias]],
  ["same", ({ date, slug, title }) => [date, slug, title]],
  ["sample", ({ slug }) => [slug]],
  ["edited", ({ date, slug }) => (slug ? [date, slug] : undefined)],
  ["edited", ({ date, title }) => [date, title]],
  byId("slug"),
  byId("title"),
  byId("date"),
  ["other", ({ alias }) => (alias ? [alias] : undefined)],
];

function partsOf({ id, slug, title, date_gmt, alias }: ListedPost): Parts {
  const plainSlug = percentDecodeFully(slug.replace(/__trashed(?:-\d+)?$/, ""));
  return { knownId: id, slug: plainSlug, title: title?.raw ?? "", date: date_gmt ?? "", alias };
}

/** By uuid. No post is matched twice. */
export function matchPosts(wanted: WantedPost[], listed: ListedPost[]) {
  const matches = new Map<string, Match>();
  const drafts = new Map(listed.filter(isPlaceholder).map((post) => [partsOf(post).slug, post]));
  for (const { uuid, type } of wanted) {
    const post = drafts.get(markerSlug(uuid));
    if (post?.type === type) matches.set(uuid, { post, kind: "unfinished" });
  }
  const free = new Set(listed.filter((post) => !isPlaceholder(post)));
  for (const [kind, keyOf] of RULES) {
    const byKey = new Map<string, ListedPost[]>();
    for (const post of free) {
      const key =
        (kind !== "sample" || isSample(post)) &&
        (kind !== "other" || post.status === "publish") &&
        keyOf(partsOf(post));
      const name = JSON.stringify([post.type, key]);
      if (key && !byKey.get(name)?.push(post)) byKey.set(name, [post]);
    }
    for (const node of wanted) {
      const post = matches.has(node.uuid)
        ? undefined
        : byKey.get(JSON.stringify([node.type, keyOf(node)]))?.shift();
      if (post && free.delete(post)) matches.set(node.uuid, { post, kind });
    }
  }
  return matches;
}
