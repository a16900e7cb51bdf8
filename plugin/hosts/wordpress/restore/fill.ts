/** Makes one node's post: first an empty draft, which gives it an id, and later all its content in one write. */
import type { Node } from "../../../core/index.ts";
import { remoteError, remoteLinkOf } from "../../connections/index.ts";
import { differencesFrom, type PostValues } from "../changes.ts";
import { detailsOf, isNodeField, PLAIN_SETTINGS } from "../post-fields.ts";
import { RestError } from "../rest-api.ts";
import { markerSlug, type RestPost, requireType } from "../rest-post.ts";
import type { PostType } from "../site.ts";
import { strippingReason } from "../to-content.ts";
import { statusOf, textsOf } from "./archived.ts";
import { restoreComments } from "./comments.ts";
import type { WantedPost } from "./match.ts";
import { restoredBody, type Target } from "./move.ts";
import type { Origin } from "./origin.ts";

export interface PlannedPost extends WantedPost {
  /** How messages name it. */
  item: string;
  author: string;
  /** Minutes ahead of UTC, if it came from a WordPress. */
  offset?: number;
  from?: { origin: Origin; id: number };
  parentUuid?: string;
}

const SAVED = { context: "edit", _fields: "id,status,content.raw,featured_media,meta" };

/** `sample` is a post of WordPress's installer that is taken over. */
export async function makeDraft(
  { session }: Target,
  { uuid, type, title, date }: PlannedPost,
  sample?: number,
) {
  const route = requireType(session.site, type).route + (sample ? `/${sample}` : "");
  const values = { status: "draft", slug: markerSlug(uuid), title: title || "Untitled", date_gmt: date };
  return (await session.api.post<RestPost>(route, values, SAVED)).id;
}

async function termsOf(
  { session, library }: Target,
  node: Node,
  type: PostType,
  origin?: Origin,
): Promise<PostValues> {
  const values: PostValues = {};
  for (const taxonomy of type.taxonomies) {
    const had = [detailsOf(node.fields).terms?.[taxonomy.slug] ?? []]
      .flat()
      .flatMap((id) => origin?.termById(id) ?? []);
    const ids: (number | undefined)[] = [];
    for (const name of node.terms[taxonomy.vocabulary] ?? []) {
      const entries = had.filter(
        (term) => term.taxonomy === taxonomy.slug && session.content.decodeEntities(term.name) === name,
      );
      for (const entry of entries) ids.push(origin && (await library.term(origin, entry)));
      if (entries.length === 0) ids.push(await session.terms.idOf(taxonomy, name));
    }
    if (ids.length > 0 || origin) values[taxonomy.key] = ids.filter(Boolean);
  }
  return values;
}

/** A new theme may lack a post's template or format. WordPress then refuses the write before it saves anything. */
async function send(
  { session }: Target,
  route: string,
  values: PostValues,
  notes: string[],
): Promise<RestPost> {
  try {
    return await session.api.post<RestPost>(route, values, SAVED);
  } catch (error) {
    const refused = error instanceof RestError ? Object.keys(error.data.params ?? {}) : [];
    if (refused.length === 0 || !refused.every((name) => /^(?:template|format)$/.test(name))) throw error;
    notes.push(`the new site lacks its ${refused.map((name) => `${name} "${values[name]}"`).join(" and ")}.`);
    return session.api.post<RestPost>(
      route,
      { ...values, ...Object.fromEntries(refused.map((name) => [name, undefined])) },
      SAVED,
    );
  }
}

/** The last write replaces the draft's slug, so a post is either whole or still known to be unfinished. Gives notes. */
export async function fillPost(target: Target, planned: PlannedPost, node: Node): Promise<string[]> {
  const { session, ids } = target;
  const { api, content, site, authors } = session;
  const [type, id] = [requireType(site, node.type), ids.get(node.uuid) as number];
  const route = `${type.route}/${id}`;
  const [details, { password, sticky, menuOrder, comments = [] }] = [
    detailsOf(node.fields),
    content.readPostFields(node.fields),
  ];
  const { status, note } = statusOf(session, node, type);
  const notes = note ? [note] : [];
  const texts = {
    ...textsOf(session, node),
    ...(await restoredBody(target, node, planned.alias, planned.from)),
  };
  const reason = strippingReason(session, [texts.title, texts.content, texts.excerpt]);
  if (reason) throw remoteError("remote-refused", `${reason}. Connect as an administrator.`);

  if (comments.length > 0) {
    // A draft takes no comments.
    await api.post(route, { status: "private", comment_status: "open" }, SAVED);
    const refused = await restoreComments(session, id, comments);
    if (refused > 0) notes.push(`WordPress refused ${refused} of its comments.`);
  }
  const fields = {
    ...details.meta,
    ...Object.fromEntries(Object.entries(node.fields).filter(([name]) => isNodeField(name, content))),
  };
  const isFromPost = (name: string) =>
    remoteLinkOf(node)?.fields?.includes(name) || name in (details.meta ?? {});
  const meta = Object.entries(fields).filter(([name]) => isFromPost(name));
  const values: PostValues = {
    ...Object.fromEntries(PLAIN_SETTINGS.flatMap((name) => (details[name] ? [[name, details[name]]] : []))),
    ...texts,
    ...(await termsOf(target, node, type, planned.from?.origin)),
    ...{ slug: planned.slug, date_gmt: planned.date, status, password, acf: details.acf },
    sticky: (sticky && !password) || undefined,
    menu_order: menuOrder,
    parent: ids.get(planned.parentUuid ?? ""),
    author: await authors.idOf(node.author),
    meta: meta.length > 0 ? Object.fromEntries(meta) : undefined,
  };
  return [...differencesFrom(values, await send(target, route, values, notes)), ...notes];
}
