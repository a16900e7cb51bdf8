import type { NodeInput } from "../../core/index.ts";
import { filterHtml, rewriteLinks } from "../../html/index.ts";
import type { ImportAsset, ImportReaderOptions } from "../item.ts";
import { appendToGroup } from "../maps.ts";
import { draftReasonNote, isInFuture, tryParseDate } from "../publish-status.ts";
import type { PostAliases, WxrPost } from "./aliases.ts";
import { normaliseLogin } from "./channel.ts";
import { exportedBody } from "./export/body.ts";
import { commentsOf } from "./export/comments.ts";
import { nodeTermsOf } from "./export/terms.ts";
import type { UploadsBesideExport } from "./export/uploads.ts";
import { customFieldsOf, postStatusOf, type WxrIndex } from "./export-index.ts";
import { postFields } from "./fields.ts";
import { openingWords, plainExcerpt } from "./source.ts";
import { childText, type XmlElement } from "./xml.ts";

/** What all the posts of one export share. */
export interface WxrSite {
  index: WxrIndex;
  aliases: PostAliases;
  uploads: UploadsBesideExport;
}

const STATUS_WORDS = new Map([
  ["future", "scheduled"],
  ["pending", "waiting for review"],
]);

/** An export does not name the page that lists the posts. It is empty, and usually has one of these slugs. */
const POSTS_PAGE = /^(?:blog|news|posts|articles|journal|updates|aktuelles|actualites|noticias)$/;
const POSTS_PAGE_BODY = '<p><a href="/page/1">All posts</a></p>';

/** WordPress hides meta whose key starts with an underscore. A repeated key gives a list. */
function fieldsOf(item: XmlElement): Record<string, unknown> {
  const fields = new Map<string, string[]>();
  for (const [key, value] of customFieldsOf(item))
    if (/^[^_]/.test(key) && key !== "footnotes") appendToGroup(fields, key, value);
  return Object.fromEntries([...fields].map(([key, all]) => [key, all.length > 1 ? all : all[0]]));
}

/** The first of the named dates that is set. Drafts have zeros for GMT, and the year -1 in `pubDate`. */
function dateOf(item: XmlElement, names: string[], notes: string[]): string | undefined {
  for (const name of names) {
    const text = childText(item, name);
    if (text === "" || /^0000|-0001 /.test(text)) continue;
    const date = tryParseDate(text);
    if (date) return date;
    notes.push(`${name} is passed over: ${JSON.stringify(text)} is not a clear date.`);
  }
  return undefined;
}

/** When WordPress would show a scheduled post to everyone. If that time has passed, the export may be out of date. */
function scheduledTimeOf(item: XmlElement, { type }: WxrPost): string | undefined {
  const isOpen = childText(item, "wp:post_password") === "" && (type === "post" || type === "page");
  const time = isOpen && postStatusOf(item) === "future" ? dateOf(item, ["wp:post_date_gmt"], []) : undefined;
  return isInFuture(time) ? time : undefined;
}

function relinkBody(html: string, relink: (url: string) => string): string {
  if (!/href|src|url\(/i.test(html)) return html;
  // `full_html` keeps everything, so that the stored body loses nothing that its format would filter out.
  const canonical = filterHtml(html, "full_html").html;
  const relinked = rewriteLinks(canonical, relink);
  return relinked === canonical ? html : relinked;
}

/** The caller adds the uuid. */
export function postToNodeInput(
  item: XmlElement,
  post: WxrPost,
  { index, aliases, uploads }: WxrSite,
  options: ImportReaderOptions,
) {
  const { alias = null, formerAliases = [], note, slugAlias } = aliases.byPost.get(post) ?? {};
  const notes = note ? [note] : [];
  const status = postStatusOf(item);
  const isRecord = !post.isPublic && status === "publish" && childText(item, "wp:post_password") === "";
  const assets = new Map<string, ImportAsset>();
  const relink = (url: string) => uploads.relink(url, assets) ?? aliases.rewriteUrl(url);
  const { html, hidden, restriction, attention } = exportedBody(
    childText(item, "content:encoded"),
    post.id,
    customFieldsOf(item),
    index,
  );
  const publishAt = restriction || options.status ? undefined : scheduledTimeOf(item, post);
  if (!post.isPublic && status !== "draft" && !isRecord) {
    const why =
      status === "publish"
        ? "protected by a password"
        : (STATUS_WORDS.get(status) ?? (status || "unpublished"));
    const outcome = options.status === "published" ? "and is now public" : "so it is a draft";
    notes.push(`it was ${why}, ${outcome}.${publishAt ? ` It will be published at ${publishAt}.` : ""}`);
  }
  if (hidden > 0) notes.push("blocks that WordPress hides from visitors are left out.");
  const isPostsPage = html === "" && post.type === "page" && POSTS_PAGE.test(alias ?? "");
  const body = isPostsPage ? POSTS_PAGE_BODY : relinkBody(html, relink);

  if (isPostsPage)
    attention.push(
      "it seems to be the page on which WordPress listed the posts, so it links to their list. Check that.",
    );
  else if (html === "" && post.isPublic)
    attention.push(
      "it has no text in the export, so its theme or a plugin made what it showed. Write its text, or delete it.",
    );
  if (isRecord && !options.status)
    attention.push(
      `WordPress may not have shown posts of the type ${post.type} to visitors, so it is a draft. Publish it if it was public.`,
    );
  if (restriction && post.isPublic && !options.status)
    notes.push(draftReasonNote(`a plugin limits who sees it, by ${restriction}`, options));
  let { title } = post;
  if (title === "") {
    title = openingWords(body) || `Untitled ${post.type} ${post.id}`.trim();
    notes.push(`it had no title, so it is called ${JSON.stringify(title)}.`);
  }
  const login = normaliseLogin(childText(item, "dc:creator"));
  // Empty rather than left out, so that a repeat import clears a login that an earlier one stored.
  const author = index.displayNames.get(login) ?? "";
  const created = dateOf(item, ["wp:post_date_gmt", "pubDate", "wp:post_date"], notes);
  const modified = dateOf(item, ["wp:post_modified_gmt", "wp:post_modified"], notes);
  const input: NodeInput = {
    ...(/^[1-9]\d{0,14}$/.test(post.id) && { id: Number(post.id) }),
    type: post.type,
    title,
    alias,
    body,
    format: "filtered_html",
    status: post.isPublic && !restriction ? "published" : "draft",
    ...(publishAt && { publishAt }),
    terms: nodeTermsOf(item),
    description: plainExcerpt(childText(item, "excerpt:encoded")),
    fields: {
      ...fieldsOf(item),
      ...postFields({
        status: /^(?:private|future|pending)$/.test(status) ? status : undefined,
        sticky: childText(item, "wp:is_sticky") === "1",
        menuOrder: post.order,
        // A stranger's link must not bring a file from the uploads folder onto the site.
        comments: commentsOf(item, created, aliases.rewriteUrl),
      }),
    },
    ...(login && { author }),
    ...(index.language && { language: index.language }),
    ...(created && { created }),
    ...(modified && { modified }),
    ...(formerAliases.length > 0 && { formerAliases: formerAliases.toSorted() }),
  };
  return {
    input,
    notes: [...new Set(notes)],
    attention,
    assets: [...assets.values()],
    ...(slugAlias && { fallbackAlias: slugAlias }),
  };
}
