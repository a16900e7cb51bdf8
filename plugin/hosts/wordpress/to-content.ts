/** Turns posts of the REST API into the content of nodes. */
import { hashOf } from "../../core/index.ts";
import type { PostComment, PostSource } from "../../import/index.ts";
import type { RemotePost, RemoteSummary } from "../connections/index.ts";
import { urlsIn } from "./addresses.ts";
import { utcDate } from "./comments.ts";
import type { WantedFile } from "./downloads.ts";
import { fieldsOfPost } from "./post-fields.ts";
import { checkIsWhole, isPublished, keyOf, type RestPost, termIdsOf } from "./rest-post.ts";
import type { Session } from "./session.ts";
import type { PostType } from "./site.ts";
import { htmlToText } from "./text.ts";

/** A post with what it refers to by id. */
export type ResolvedPost = ReturnType<typeof resolvePost>;

/** Reads what `resolvePost` needs for these posts. */
export async function loadReferences(session: Session, type: PostType, posts: RestPost[]): Promise<void> {
  const { terms, authors, media, permalinks, addresses } = session;
  for (const post of posts) checkIsWhole(post, type);
  const linking = posts.flatMap(({ content }) =>
    content && /[?&;](?:p|page_id)=\d/.test(content.raw) ? urlsIn(content.raw) : [],
  );
  await Promise.all([
    terms.loadFor(type, posts),
    authors.load(posts.map(({ author }) => author)),
    media.load(posts.flatMap(({ featured_media }) => featured_media || [])),
    permalinks
      .loadFor(type, posts)
      .then(() => permalinks.loadLinked(linking.flatMap((url) => addresses.linkedId(url) ?? []))),
  ]);
}

export function resolvePost(session: Session, type: PostType, post: RestPost, comments: PostComment[] = []) {
  const { terms, authors, media, permalinks, addresses } = session;
  const picture = media.byId(post.featured_media);
  const featuredImage = picture && { url: picture.large ?? picture.url, alt: picture.alt ?? "" };
  const urls = [...urlsIn(post.content?.raw ?? ""), ...(featuredImage ? [featuredImage.url] : [])];
  const shown = {
    alias: type.isViewable ? permalinks.aliasOf(post) : null,
    author: authors.nameOf(post.author),
    terms: terms.namesOf(type, post),
    comments,
    featuredImage,
  };
  // `modified` says little: it misses changes of terms and fields, and has whole seconds. So the content is hashed.
  const {
    title,
    content,
    excerpt,
    modified_gmt: _time,
    link: _link,
    permalink_template: _template,
    generated_slug: _slug,
    _links,
    ...rest
  } = post;
  const termIds = type.taxonomies.map((taxonomy) => [taxonomy.key, termIdsOf(post, taxonomy)]);
  const settings = Object.entries({ ...rest, ...Object.fromEntries(termIds) }).sort(([one], [other]) =>
    one < other ? -1 : 1,
  );
  const links = urls.map((url) => addresses.toLocal(url, post.id));
  const hash = hashOf(
    JSON.stringify([title?.raw, excerpt?.raw, settings, shown, links, type.isViewable]) + content?.raw,
  );
  const summary: RemoteSummary = {
    key: keyOf(post),
    hash,
    ...(post.status === "trash" && { trashed: true }),
  };
  return {
    post,
    type,
    summary,
    ...shown,
    files: urls.flatMap((url) => addresses.fileAt(url, post.id) ?? []),
  };
}

/** The library as galleries need it. Only a post's own attachments are shown without being named. */
function galleryLibrary({ media }: Session, raw: string) {
  const files = media.entries.map(
    ({ id, url, large, alt = "", caption = "", parent = 0, isPrivate = false }) => {
      const file = {
        url: large ?? url,
        alt,
        caption: htmlToText(caption),
        parent: String(parent),
        isHidden: isPrivate,
      };
      return [String(id), file] as const;
    },
  );
  const others = [...raw.matchAll(/\[gallery[^\]]*\sid\s*=\s*["']?(\d+)/g)].map(([, id = ""]) => id);
  return { files: new Map(files), hiddenPosts: new Set(others) };
}

/** What WordPress would strip from these texts when this login saves them, as a clause. */
export function strippingReason(
  { site, content }: Session,
  texts: (string | undefined)[],
): string | undefined {
  const lost = site.can("unfiltered_html")
    ? []
    : [...new Set(texts.flatMap((text) => (text ? content.strippedByKses(text) : [])))];
  return lost.length === 0
    ? undefined
    : `${site.user.name} lacks the right unfiltered_html, so WordPress would strip or change ${lost.slice(0, 5).join(", ")}`;
}

/**
 * `rendered` is the text as a visitor gets it. What `earlier` has for a shortcode or a block is kept in its place.
 * Also gives the files that the body shows.
 */
export function toRemotePost(
  session: Session,
  resolved: ResolvedPost,
  rendered?: string,
  earlier?: PostSource,
) {
  const { content, addresses, site } = session;
  const { post, type, summary, alias, author, terms, comments, featuredImage } = resolved;
  const [raw, rawTitle, rawExcerpt] = [
    post.content?.raw ?? "",
    post.title?.raw ?? "",
    post.excerpt?.raw ?? "",
  ];
  const files: WantedFile[] = [];
  const toLocal = (url: string): string => {
    const file = addresses.fileAt(url, post.id);
    if (file) files.push(file);
    return addresses.toLocal(url, post.id);
  };
  const library = raw.includes("[gallery") ? galleryLibrary(session, raw) : undefined;
  const read = content.readPost({ id: post.id, raw, rendered, featuredImage }, { toLocal, library });
  for (const [key, html] of Object.entries(earlier?.rendered ?? {}))
    if (read.source.rendered?.[key] !== undefined) read.source.rendered[key] = html;
  if (earlier?.rendered) read.body = content.bodyOfSource(read.source, toLocal).body;
  // A membership plugin that shows a visitor nothing of a post may be hiding it.
  const isWithheld =
    isPublished(post, type) &&
    rendered === undefined &&
    content.hasMembershipPlugin(site.index.namespaces ?? []);
  const restricted = Boolean(
    read.restriction || isWithheld || post.password || ["private", "future"].includes(post.status),
  );
  const status = isPublished(post, type) && !restricted ? "published" : "draft";
  const title =
    content.plainTitle(rawTitle) || content.openingWords(read.body) || `Untitled ${post.type} ${post.id}`;
  const description = content.plainExcerpt(rawExcerpt);
  const builder = content.findPageBuilder({
    raw,
    meta: post.meta,
    rendered: post.content?.rendered ?? rendered,
  });
  const remote: RemotePost<RestPost> = {
    ...summary,
    content: {
      type: post.type,
      title,
      alias,
      body: read.body,
      format: "filtered_html",
      status,
      author,
      terms,
      description,
      fields: fieldsOfPost(content, post, type, {
        title,
        description,
        comments,
        source: content.packSource(read.source),
      }),
      created: utcDate(post.date_gmt) ?? utcDate(post.modified_gmt) ?? "1970-01-01T00:00:00Z",
      language: languageOf(session),
    },
    modified: utcDate(post.modified_gmt),
    // WordPress filters all three texts at every save, even those that were not sent.
    oneWay: builder ? `${builder} owns its text` : strippingReason(session, [raw, rawTitle, rawExcerpt]),
    restricted,
    holds: {
      vocabularies: type.taxonomies.map(({ vocabulary }) => vocabulary),
      description: post.excerpt !== undefined,
      author: post.author !== undefined,
    },
    raw: post,
  };
  return { remote, files };
}

/** `de_DE_formal` gives `de-DE`. Only an administrator can read the site's language; the user's own is the next best. */
export function languageOf({ site }: Pick<Session, "site">): string {
  return (
    /^[a-z]{2,3}(?:_[A-Z]{2}\b|_[A-Z]{2}(?=_))?/
      .exec(site.settings.language || site.user.locale || "")?.[0]
      .replace("_", "-") ?? "en-US"
  );
}
