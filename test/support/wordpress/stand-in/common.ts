const WRITER = ["edit_posts", "publish_posts", "upload_files"];
const EDITOR = [...WRITER, "edit_pages", "unfiltered_html", "manage_categories", "moderate_comments"].concat(
  ["edit_others", "read_private"].flatMap((right) => [`${right}_posts`, `${right}_pages`]),
);

export const USERS = [
  { id: 1, name: "admin", rights: [...EDITOR, "manage_options", "list_users"] },
  { id: 2, name: "editor", rights: EDITOR },
  { id: 3, name: "author", rights: WRITER },
  { id: 4, name: "contributor", rights: ["edit_posts"] },
];

export const TYPES = {
  post: {
    base: "posts",
    taxonomies: ["category", "post_tag"],
    supports: "author thumbnail excerpt custom-fields comments revisions",
  },
  page: {
    base: "pages",
    taxonomies: [],
    supports: "author thumbnail page-attributes custom-fields comments revisions",
  },
  wp_block: { base: "blocks", taxonomies: [], supports: "revisions" },
  book: { base: "books", taxonomies: ["genre"], supports: "author thumbnail excerpt custom-fields" },
};
export const TAXONOMY_BASES = { category: "categories", post_tag: "tags", genre: "genres" };

export class RestError extends Error {
  constructor(status, code, data = {}) {
    super(`Sorry: ${code}.`);
    Object.assign(this, { code, data: { status, ...data } });
  }
}

export const can = (user, right) => Boolean(user?.rights.includes(right));

export function demand(isAllowed, user, code = "rest_forbidden") {
  if (!isAllowed) throw new RestError(user ? 403 : 401, code);
}

/** WordPress's dates have no zone. This site's is UTC. */
export const dateOf = (value = Date.now()) =>
  new Date(/T[\d:]+$/.test(value) ? `${value}Z` : value).toISOString().slice(0, 19);

export function slugOf(text) {
  const plain = decodeURIComponent(text.replace(/%(?![\da-f]{2})/gi, "")).replace(/<.*?>|&\w+;/g, "");
  const words = plain
    .toLowerCase()
    .normalize("NFD")
    .replace(/(?<=[a-z])\p{M}+/gu, "")
    .normalize("NFC");
  const slug = words
    .replace(/[\s./]+/g, "-")
    .replace(/[^\p{L}\p{N}_-]/gu, "")
    .replace(/-+/g, "-");
  return encodeURIComponent(slug.replace(/^-|-$/g, "")).toLowerCase();
}

export function uniqueName(wanted, isTaken, first = 2) {
  let name = wanted;
  for (let number = first; isTaken(name); number++) name = `${wanted}-${number}`;
  return name;
}

/** One page of a list, in the order of ids. `show` may hide an item, which then still counts. */
export function pageOf(items, query, show, { failsPastEnd = false } = {}) {
  const [ids, slugs] = ["include", "slug"].map((name) => query.get(name)?.split(","));
  const found = items
    .filter(
      ({ id, slug }) => (ids?.includes(String(id)) ?? true) && (slugs?.map(slugOf).includes(slug) ?? true),
    )
    .sort((a, b) => (query.get("order") === "asc" ? a.id - b.id : b.id - a.id));
  const [size, page] = [Number(query.get("per_page") ?? 10), Number(query.get("page") ?? 1)];
  if (size > 100) throw new RestError(400, "rest_invalid_param");
  const pages = Math.ceil(found.length / size);
  if (failsPastEnd && page > pages && pages > 0) throw new RestError(400, "rest_post_invalid_page_number");
  return {
    json: found.slice((page - 1) * size, page * size).flatMap((item) => show(item) ?? []),
    headers: { "x-wp-total": found.length, "x-wp-totalpages": pages },
  };
}
