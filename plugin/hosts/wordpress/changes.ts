/** Works out what to send to WordPress for an edit of a node: the values that changed, and no others. */

import { posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type LocalContent, remoteError } from "../connections/index.ts";
import { changeBody } from "./body-change.ts";
import { FRONT_PAGE, slugForAlias, slugOfPost } from "./permalinks.ts";
import { isNodeField, sourceIn } from "./post-fields.ts";
import type { WordPressPost } from "./reader.ts";
import { type RestPost, termIdsOf } from "./rest-post.ts";
import type { Session } from "./session.ts";
import type { PostType } from "./site.ts";
import { strippingReason } from "./to-content.ts";

/** Values of a post, by their names in the REST API. */
export type PostValues = Record<string, unknown>;

export interface Edit {
  session: Session;
  type: PostType;
  post: RestPost;
  current: WordPressPost["content"];
  from: LocalContent;
  to: LocalContent;
  /** The post is the empty draft that was made for a new node. */
  isNew: boolean;
  /** Sentences for the person who made the edit. */
  notes: string[];
}

/** The statuses that an edit of the field `wordpress` may choose. A stale field can thus never publish a post. */
const HIDDEN_STATUSES = ["draft", "pending", "private"];

async function textChanges({ session, post, current, from, to, isNew, notes }: Edit): Promise<PostValues> {
  const { content } = session;
  const values: Record<string, string | number | undefined> = {};
  if (post.title && to.title !== from.title) values.title = content.applyTextEdit(post.title.raw, to.title);
  if (post.excerpt && to.description !== from.description)
    values.excerpt = content.applyTextEdit(post.excerpt.raw, to.description);
  if (post.content && to.html !== from.html) {
    const sourceOf = ({ fields }: Pick<LocalContent, "fields">) => sourceIn(content, fields);
    // A new node may be the copy of a file, or one whose post was deleted. Its blocks are then kept.
    const [copied, agreed] = [isNew ? sourceOf(to) : undefined, sourceOf(from)];
    const isAgreed = !copied && agreed?.raw === post.content.raw;
    const source = copied ?? (isAgreed ? agreed : sourceOf(current)) ?? { raw: post.content.raw };
    const change = await changeBody(session, post.id, source, isAgreed ? from.html : undefined, to);
    if (change.raw !== post.content.raw) values.content = change.raw;
    const featured =
      change.featuredMedia ?? (copied?.featuredImage && session.media.byUrl(copied.featuredImage.url)?.id);
    if (featured !== undefined) values.featured_media = featured;
    notes.push(...change.notes);
  }
  const reason = strippingReason(session, [values.title, values.content, values.excerpt] as (
    | string
    | undefined
  )[]);
  if (reason)
    throw remoteError(
      "remote-refused",
      `${reason}. Take that out, or connect as an editor or administrator.`,
    );
  return values;
}

function statusChanges({ session, post, from, to, isNew, notes }: Edit): PostValues {
  const [was, now] = [from, to].map(({ fields }) => session.content.readPostFields(fields));
  const values: PostValues = to.created === from.created ? {} : { date_gmt: to.created.slice(0, -1) };
  const chosen = now?.status !== was?.status && HIDDEN_STATUSES.find((status) => status === now?.status);
  const isUnscheduled =
    post.status === "future" && values.date_gmt && Date.parse(to.created) <= Date.now() + 60_000;
  let status = post.status;
  if (to.status === "published") {
    if (from.status === "draft" || status === "trash") status = "publish";
  } else if (chosen) status = chosen;
  // WordPress publishes a scheduled post whose date is moved to the past, though the node is still a draft.
  else if (from.status === "published" || status === "trash" || isUnscheduled) status = "draft";
  if (status !== post.status) values.status = status;
  if (isNew && now?.password && status !== "private") values.password = now.password;
  if (to.status === "published" && from.status === "draft" && (post.password || values.password))
    notes.push(
      "it has a password, so it stays a draft here. Remove the password in WordPress if everyone may read it.",
    );
  if (post.sticky !== undefined && now?.sticky !== was?.sticky) values.sticky = now?.sticky;
  if (post.menu_order !== undefined && now?.menuOrder !== was?.menuOrder) values.menu_order = now?.menuOrder;
  return values;
}

async function addressChanges({ session, type, post, from, to, isNew, notes }: Edit): Promise<PostValues> {
  // An empty slug lets WordPress choose one.
  if (to.alias === null || to.alias === FRONT_PAGE) {
    if (to.alias !== null && to.alias !== from.alias)
      notes.push("choose the front page in WordPress, under Settings > Reading.");
    return isNew ? { slug: "" } : {};
  }
  if (to.alias === from.alias) return {};
  const slug = slugForAlias(to.alias, post);
  const isRenamed =
    isNew || (posix.basename(to.alias) !== posix.basename(from.alias ?? "") && slug !== slugOfPost(post));
  const values: PostValues = isRenamed ? { slug } : {};
  const folder = posix.dirname(to.alias);
  if (!type.isHierarchical || folder === posix.dirname(from.alias ?? "")) return values;
  const parent = folder === "." ? undefined : await session.permalinks.find(folder, [type]);
  // Posts of a custom type are below a folder that is no post.
  const isTop = folder === "." || (!parent && type.slug !== "page" && !folder.includes("/"));
  if (!parent && !isTop)
    notes.push(`WordPress has no ${type.slug} at "${folder}" to put it below. Make one first.`);
  else if ((parent?.id ?? 0) !== post.parent && parent?.id !== post.id) values.parent = parent?.id ?? 0;
  return values;
}

async function termChanges({ session, type, post, from, to, isNew }: Edit): Promise<PostValues> {
  const values: PostValues = {};
  for (const taxonomy of type.taxonomies) {
    const [was = [], now = []] = [from, to].map(({ terms }) => terms[taxonomy.vocabulary]);
    const [added, removed] = [
      now.filter((name) => !was.includes(name)),
      was.filter((name) => !now.includes(name)),
    ];
    // A new post keeps the default category that WordPress gave it.
    if (added.length === 0 && (removed.length === 0 || isNew)) continue;
    const ids = termIdsOf(post, taxonomy).filter(
      (id) => !removed.includes(session.terms.nameOf(taxonomy, id) ?? ""),
    );
    for (const name of added) ids.push(await session.terms.idOf(taxonomy, name));
    values[taxonomy.key] = [...new Set(ids)];
  }
  return values;
}

/** Only registered fields are sent. Any other stays in the node alone. */
function metaChanges({ session, post, from, to }: Edit): PostValues {
  const changed = Object.keys(post.meta ?? {})
    .filter(
      (name) => isNodeField(name, session.content) && !isDeepStrictEqual(from.fields[name], to.fields[name]),
    )
    .map((name) => [name, to.fields[name] ?? null]);
  return changed.length > 0 ? { meta: Object.fromEntries(changed) } : {};
}

export async function changesOf(edit: Edit): Promise<PostValues> {
  const { session, type, post, from, to } = edit;
  if (to.type !== from.type)
    throw remoteError(
      "remote-refused",
      `WordPress cannot make a ${from.type} into a ${to.type}. Change the type back.`,
    );
  const author =
    type.seesAll && to.author !== from.author ? await session.authors.idOf(to.author) : undefined;
  return {
    ...(await textChanges(edit)),
    ...statusChanges(edit),
    ...(await addressChanges(edit)),
    ...(await termChanges(edit)),
    ...metaChanges(edit),
    ...(author && post.author !== undefined && { author }),
  };
}

/** WordPress answers 200 even where it ignored or changed a value. Gives a sentence for each that a node does not show. */
export function differencesFrom(sent: PostValues, saved: RestPost): string[] {
  const ignored = Object.entries(sent.meta ?? {}).filter(
    ([name, value]) => value !== null && !isDeepStrictEqual(saved.meta?.[name], value),
  );
  return [
    sent.content !== undefined &&
      sent.content !== saved.content?.raw &&
      "WordPress changed the text's markup as it saved it.",
    sent.featured_media !== undefined &&
      sent.featured_media !== saved.featured_media &&
      "WordPress did not take the featured image.",
    sent.status === "publish" &&
      saved.status === "future" &&
      "its date is in the future, so WordPress has scheduled it.",
    ignored.length > 0 &&
      `WordPress did not take ${ignored.map(([name]) => `the field "${name}"`).join(" and ")} as sent.`,
  ].filter((sentence) => sentence !== false);
}
