import { posix } from "node:path";
import {
  can,
  dateOf,
  demand,
  pageOf,
  RestError,
  slugOf,
  TAXONOMY_BASES,
  TYPES,
  USERS,
  uniqueName,
} from "./common.ts";
import { postsRoute } from "./posts.ts";

const MIME_TYPES = {
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".gif": "image/gif",
  ".pdf": "application/pdf",
  ".txt": "text/plain",
};
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

function describeType({ base, taxonomies, supports }, slug) {
  const rights = ["edit", "edit_others", "read_private", "publish"];
  return {
    slug,
    name: base,
    rest_base: base,
    rest_namespace: "wp/v2",
    taxonomies,
    hierarchical: slug === "page",
    viewable: slug !== "wp_block",
    supports: Object.fromEntries(`title editor ${supports}`.split(" ").map((feature) => [feature, true])),
    capabilities: Object.fromEntries(
      rights.map((right) => [`${right}_posts`, `${right}_${slug === "page" ? "pages" : "posts"}`]),
    ),
  };
}

function termsRoute({ state }, taxonomy, [id], { method, query, json, user }) {
  const terms = state.terms.filter((term) => term.taxonomy === taxonomy);
  if (method === "GET") return pageOf(terms, query, (term) => term);
  demand(
    can(user, taxonomy === "category" || id ? "manage_categories" : "edit_posts"),
    user,
    "rest_cannot_create",
  );
  const name = json.name?.replace(/&(?!\w+;)/g, "&amp;");
  if (id)
    return {
      json: Object.assign(
        terms.find((term) => term.id === Number(id)),
        json,
        name && { name },
      ),
    };
  const { parent = 0, description = "" } = json;
  const twin = terms.find((term) => term.name.toLowerCase() === name.toLowerCase() && term.parent === parent);
  if (twin && (!json.slug || slugOf(json.slug) === twin.slug))
    throw new RestError(400, "term_exists", { term_id: twin.id });
  const slug = uniqueName(slugOf(json.slug || name), (wanted) => terms.some((term) => term.slug === wanted));
  state.terms.push({ id: ++state.lastId, taxonomy, name, slug, parent, description });
  return { status: 201, json: state.terms.at(-1) };
}

function mediaRoute({ state, url }, [given], { method, query, form, json, user }) {
  if (method === "GET") return pageOf(state.media, query, (item) => item, { failsPastEnd: true });
  demand(can(user, "upload_files"), user, "rest_cannot_create");
  if (given) {
    const item = state.media.find(({ id }) => id === Number(given));
    return { json: Object.assign(item, { post: json.post || null }) };
  }
  const { name, ext } = posix.parse(form.name.replaceAll(" ", "-"));
  if (!MIME_TYPES[ext]) throw new RestError(500, "rest_upload_sideload_error");
  // As from WordPress 6.6.
  const parent = state.filesByPostDate ? state.posts.get(Number(form.post)) : undefined;
  const date = parent && parent.type !== "page" ? parent.date_gmt : dateOf();
  const [uploads, month] = ["/wp-content/uploads", date.slice(0, 7).replace("-", "/")];
  const stem = uniqueName(name, (wanted) => state.files.has(`${uploads}/${month}/${wanted}${ext}`), 1);
  const file = `${month}/${stem}${ext}`;
  state.files.set(`${uploads}/${file}`, form.bytes);
  const id = ++state.lastId;
  const text = (key, otherwise = "") => ({
    raw: form[key] ?? otherwise,
    rendered: form[key] ?? otherwise,
  });
  state.media.push({
    id,
    slug: uniqueName(slugOf(form.slug ?? stem), (wanted) => state.media.some(({ slug }) => slug === wanted)),
    status: form.status ?? "inherit",
    date_gmt: dateOf(form.date_gmt),
    link: `${url}/?attachment_id=${id}`,
    title: text("title", stem),
    caption: text("caption"),
    description: text("description"),
    alt_text: form.alt_text ?? "",
    post: Number(form.post) || null,
    mime_type: MIME_TYPES[ext],
    source_url: `${url}${uploads}/${file}`,
    media_details: { file, filesize: form.bytes.length, sizes: {} },
  });
  return { status: 201, json: state.media.at(-1) };
}

function commentsRoute({ state }, { method, query, json, user }) {
  const posts = query.get("post")?.split(",").map(Number);
  const isListed = ({ status, post }) => status === "approved" && (posts?.includes(post) ?? true);
  if (method === "GET") return pageOf(state.comments.filter(isListed), query, (comment) => comment);
  demand(user, user, "rest_comment_login_required");
  const post = state.posts.get(json.post);
  demand(post?.status !== "draft" && post?.comment_status === "open", user, "rest_comment_closed");
  const comment = {
    id: ++state.lastId,
    parent: 0,
    author_name: user.name,
    author_url: "",
    status: "approved",
    ...json,
  };
  const rendered = json.content.startsWith("<p>") ? json.content : `<p>${json.content}</p>\n`;
  state.comments.push({ ...comment, date_gmt: dateOf(json.date_gmt), content: { rendered } });
  return { status: 201, json: state.comments.at(-1) };
}

export function route(site, request) {
  const { url, state } = site;
  const { user, query } = request;
  if (request.route === "/") {
    const { title: name, description, timezone: timezone_string } = state.settings;
    const authentication = { "application-passwords": {} };
    return {
      json: { name, description, url, home: url, timezone_string, namespaces: ["wp/v2"], authentication },
    };
  }
  const [base, ...rest] = request.route.replace("/wp/v2/", "").split("/");
  const type = Object.keys(TYPES).find((name) => TYPES[name].base === base);
  if (type) return postsRoute(site, type, rest, request);
  const taxonomy = Object.keys(TAXONOMY_BASES).find((name) => TAXONOMY_BASES[name] === base);
  if (taxonomy) return termsRoute(site, taxonomy, rest, request);
  demand(
    user || query.get("context") !== "edit",
    user,
    rest[0] === "me" ? "rest_not_logged_in" : "rest_forbidden_context",
  );
  switch (base) {
    case "media":
      return mediaRoute(site, rest, request);
    case "comments":
      return commentsRoute(site, request);
    case "types":
      return { json: mapValues(TYPES, describeType) };
    case "taxonomies":
      return {
        json: mapValues(TAXONOMY_BASES, (rest_base, slug) => ({
          slug,
          rest_base,
          rest_namespace: "wp/v2",
          hierarchical: slug === "category",
        })),
      };
    case "settings":
      demand(can(user, "manage_options"), user);
      return { json: Object.assign(state.settings, request.json) };
    case "users": {
      if (rest[0] !== "me") return pageOf(USERS, query, ({ id, name }) => ({ id, name }));
      const capabilities = Object.fromEntries(user.rights.map((right) => [right, true]));
      return { json: { id: user.id, name: user.name, locale: "en_US", capabilities } };
    }
    default:
      throw new RestError(404, "rest_no_route");
  }
}
