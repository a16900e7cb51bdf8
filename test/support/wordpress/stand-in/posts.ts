import {
  can,
  dateOf,
  demand,
  pageOf,
  RestError,
  slugOf,
  TAXONOMY_BASES,
  TYPES,
  uniqueName,
} from "./common.ts";

const TEXTS = ["title", "content", "excerpt"];
const META = { post: { subtitle: "" }, page: { subtitle: "" }, book: { subtitle: "", rating: 0 } };
const supports = (type, feature) => TYPES[type].supports.includes(feature);
const isUnpublished = ({ status }) => status === "draft" || status === "pending";
const mayList = (user, type) => can(user, type === "page" ? "edit_pages" : "edit_posts");
const mayEdit = (user, post) =>
  mayList(user, post.type) && (can(user, "edit_others_posts") || post.author === user.id);

function permalink(site, post, slug) {
  if (post.type === "post") return `${site.url}/${post.date_gmt.slice(0, 10).replaceAll("-", "/")}/${slug}/`;
  if (post.type !== "page") return `${site.url}/${post.type}/${slug}/`;
  const parent = site.state.posts.get(post.parent);
  return `${parent?.slug ? permalink(site, parent, parent.slug) : parent ? permalink(site, parent, "").slice(0, -1) : `${site.url}/`}${slug}/`;
}

function freeSlug({ state }, post, wanted) {
  const rivals = [...state.posts.values()].filter(
    (other) => other.id !== post.id && other.type === post.type && other.parent === post.parent,
  );
  return uniqueName(wanted, (slug) => slug !== "" && rivals.some((other) => other.slug === slug));
}

function show(site, post, isEdit) {
  const { settings, revisions } = site.state;
  const { floats: _floats, password, parent, ...shown } = structuredClone(post);
  for (const key of TEXTS) {
    const rendered =
      password && !isEdit && key !== "title" ? "" : post[key].replace(/<!-- \/?wp:.*?-->/g, "");
    shown[key] = isEdit ? { raw: post[key], rendered } : { rendered };
  }
  if (post.type === "wp_block") delete shown.excerpt;
  const isFront = settings.show_on_front === "page" && settings.page_on_front === post.id;
  const pretty = isFront ? `${site.url}/` : permalink(site, post, post.slug);
  const plain = `${site.url}/?${post.type === "page" ? "page_id" : "p"}=${post.id}`;
  const version = revisions.findLast((revision) => revision.parent === post.id);
  return {
    ...shown,
    date: post.date_gmt,
    link: ["publish", "private"].includes(post.status) ? pretty : plain,
    ...(post.type === "page" && { parent }),
    ...(isEdit && {
      password,
      permalink_template: permalink(site, post, post.type === "post" ? "%postname%" : "%pagename%"),
      generated_slug: decodeURIComponent(freeSlug(site, post, slugOf(post.title))),
    }),
    _links: version ? { "predecessor-version": [{ id: version.id }] } : {},
  };
}

/** What WordPress does to every text that it saves, also to those that were not sent. */
function filtered(text, user) {
  const linked = text.replace(/<a (?![^>]*rel=)([^>]*target="_blank"[^>]*)>/g, '<a $1 rel="noopener">');
  return can(user, "unfiltered_html") ? linked : linked.replace(/<\/?(?:iframe|script|style)\b[^>]*>/g, "");
}

function save(site, before, json, user) {
  const { state } = site;
  const post = structuredClone(before);
  if (["publish", "future", "private"].includes(json.status))
    demand(can(user, "publish_posts"), user, "rest_cannot_publish");
  if (json.parent && !state.posts.has(json.parent)) throw new RestError(400, "rest_post_invalid_id");
  for (const key of [
    "status",
    "password",
    "author",
    "sticky",
    "menu_order",
    "comment_status",
    "ping_status",
    "template",
    "format",
  ])
    if (key in post) post[key] = json[key] ?? post[key];
  if (post.type === "page") post.parent = json.parent ?? post.parent;
  for (const key of TEXTS) post[key] = filtered(json[key] ?? post[key], user);
  if (supports(post.type, "excerpt") && TEXTS.every((key) => !post[key]))
    throw new RestError(400, "empty_content");

  // A draft's date moves with each save, until one is sent.
  if (json.date_gmt || post.floats) post.date_gmt = dateOf(json.date_gmt);
  post.floats &&= !json.date_gmt && isUnpublished(post);
  if (["publish", "future"].includes(post.status))
    post.status = post.date_gmt > dateOf(Date.now() + 60_000) ? "future" : "publish";
  post.modified_gmt = state.posts.has(post.id) ? dateOf() : post.date_gmt;

  const slug = json.slug === undefined ? post.slug.replace(/__trashed$/, "") : slugOf(json.slug);
  if (post.status === "trash") post.slug = `${slug}__trashed`;
  else
    post.slug = freeSlug(
      site,
      post,
      slug || (isUnpublished(post) ? "" : slugOf(post.title) || String(post.id)),
    );

  for (const taxonomy of TYPES[post.type].taxonomies) {
    const base = TAXONOMY_BASES[taxonomy];
    const ids = json[base] ?? post[base] ?? [];
    const terms = state.terms.filter((term) => term.taxonomy === taxonomy && ids.includes(term.id));
    post[base] = terms.sort((a, b) => a.name.localeCompare(b.name)).map(({ id }) => id);
  }
  if (post.categories?.length === 0 && !json.categories) post.categories = [1];
  if (json.featured_media !== undefined && "featured_media" in post)
    post.featured_media = state.media.some(({ id }) => id === json.featured_media) ? json.featured_media : 0;

  // Creating a post makes no revision, so its first update destroys the original.
  const last = state.revisions.findLast(({ parent }) => parent === post.id);
  if (
    state.posts.has(post.id) &&
    supports(post.type, "revisions") &&
    TEXTS.some((key) => last?.[key].raw !== post[key])
  ) {
    const texts = Object.fromEntries(TEXTS.map((key) => [key, { raw: post[key] }]));
    state.revisions.push({ id: ++state.lastId, parent: post.id, slug: `${post.id}-revision-v1`, ...texts });
  }
  state.posts.set(post.id, post);

  // Fields are checked last, when the rest is saved already.
  for (const [key, value] of Object.entries(json.meta ?? {})) {
    const blank = META[post.type]?.[key];
    if (blank === undefined) continue;
    if (value !== null && typeof value !== typeof blank) throw new RestError(400, "rest_invalid_type");
    post.meta[key] = value ?? blank;
  }
  return show(site, post, true);
}

function blankPost({ state }, type, user) {
  const post = {
    id: ++state.lastId,
    type,
    status: "draft",
    slug: "",
    title: "",
    content: "",
    excerpt: "",
    password: "",
  };
  Object.assign(post, { parent: 0, floats: true, template: "" });
  if (type !== "wp_block")
    Object.assign(post, { author: user.id, featured_media: 0, meta: { ...META[type] } });
  if (type === "post")
    Object.assign(post, { sticky: false, format: "standard", comment_status: "open", ping_status: "open" });
  if (type === "page")
    Object.assign(post, { menu_order: 0, comment_status: "closed", ping_status: "closed" });
  return post;
}

function list(site, type, { query, user }) {
  const isEdit = query.get("context") === "edit";
  const statuses = (query.get("status") ?? "publish").split(",");
  if (statuses.join() !== "publish" && !mayList(user, type)) throw new RestError(400, "rest_invalid_param");
  demand(!isEdit || mayList(user, type), user, "rest_forbidden_context");
  const matches = ({ status }) =>
    statuses.includes(status) || (statuses.includes("any") && status !== "trash");
  const posts = [...site.state.posts.values()].filter((post) => post.type === type && matches(post));
  const shown = (post) =>
    mayEdit(user, post) || (!isEdit && post.status === "publish") ? show(site, post, isEdit) : undefined;
  return pageOf(posts, query, shown, { failsPastEnd: true });
}

export function postsRoute(site, type, [id, part], request) {
  const { method, query, json, user } = request;
  if (!id && method === "GET") return list(site, type, request);
  if (!id) {
    demand(mayList(user, type), user, "rest_cannot_create");
    return { status: 201, json: save(site, blankPost(site, type, user), json, user) };
  }
  if (part && (part !== "revisions" || !supports(type, "revisions")))
    throw new RestError(404, "rest_no_route");
  const post = site.state.posts.get(Number(id));
  if (post?.type !== type)
    throw new RestError(404, part ? "rest_post_invalid_parent" : "rest_post_invalid_id");
  const isView = method === "GET" && !part && query.get("context") !== "edit";
  demand(mayEdit(user, post) || (isView && post.status === "publish"), user);
  if (part)
    return pageOf(
      site.state.revisions.filter(({ parent }) => parent === post.id),
      query,
      (revision) => revision,
    );
  if (method === "GET") return { json: show(site, post, !isView) };
  if (method !== "DELETE") return { json: save(site, post, json ?? {}, user) };
  if (query.get("force") === "true") return { json: { deleted: site.state.posts.delete(post.id) } };
  if (post.status === "trash") throw new RestError(410, "rest_already_trashed");
  return { json: save(site, post, { status: "trash" }, user) };
}
