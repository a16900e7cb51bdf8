import type { NodeInput, Terms } from "../../core/index.ts";
import { filterHtml, rewriteLinks } from "../../html/index.ts";
import type { ImportReaderOptions } from "../item.ts";
import { appendToGroup } from "../maps.ts";
import { decodeEntities, htmlToPlainText, plainTitle } from "../plain-text.ts";
import { draftReasonNote, tryParseDate } from "../publish-status.ts";
import type { PostAliases, WxrPost } from "./aliases.ts";
import { normaliseLogin } from "./channel.ts";
import { convertRaw } from "./convert.ts";
import { customFieldsOf, postStatusOf, type WxrIndex } from "./export-index.ts";
import { galleryHtml } from "./gallery.ts";
import { findMembershipRestriction } from "./restrictions.ts";
import { plainExcerpt } from "./source.ts";
import { childrenNamed, childText, type XmlElement } from "./xml.ts";

const STATUS_WORDS = new Map([
  ["future", "scheduled"],
  ["pending", "waiting for review"],
]);
/** Taxonomies that plugins use internally and no theme shows. Some hold users' logins. */
const INTERNAL_TAXONOMY =
  /^(?:_|ef_|pp_|following_users$|post_status$|post_translations$|yst_prominent_words$)/;

function termsOf(item: XmlElement): Terms {
  const terms = new Map<string, string[]>();
  for (const { attributes, text } of childrenNamed(item, "category")) {
    const taxonomy = attributes.domain || "category";
    // Co-Authors Plus keeps each author's login as a term.
    const isLogin = taxonomy === "author" && attributes.nicename?.startsWith("cap-");
    if (isLogin || INTERNAL_TAXONOMY.test(taxonomy)) continue;
    const name = decodeEntities(text);
    if (name) appendToGroup(terms, /^(?:post_)?tag$/.test(taxonomy) ? "tags" : taxonomy, name);
  }
  // WXR 1.0 lists each term twice.
  return Object.fromEntries([...terms].map(([vocabulary, names]) => [vocabulary, [...new Set(names)]]));
}

/** WordPress hides meta whose key starts with an underscore. A repeated key gives a list. */
function fieldsOf(item: XmlElement): Record<string, unknown> {
  const fields = new Map<string, string[]>();
  for (const [key, value] of customFieldsOf(item)) if (/^[^_]/.test(key)) appendToGroup(fields, key, value);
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

function buildBody(html: string, { rewriteUrl }: PostAliases): string {
  if (!/href/i.test(html)) return html;
  // `full_html` keeps everything, so that the stored body loses nothing that its format would filter out.
  const canonical = filterHtml(html, "full_html").html;
  const relinked = rewriteLinks(canonical, rewriteUrl);
  return relinked === canonical ? html : relinked;
}

function openingWords(body: string): string {
  const text = htmlToPlainText(body);
  const start = [...text.slice(0, 200)].slice(0, 60).join("");
  return start === text ? text : `${start.replace(/ \S*$/, "")}…`;
}

/** The caller adds the uuid. */
export function postToNodeInput(
  item: XmlElement,
  post: WxrPost,
  index: WxrIndex,
  aliases: PostAliases,
  options: ImportReaderOptions,
): { input: NodeInput; notes: string[] } {
  const { alias = null, formerAliases = [], note } = aliases.byPost.get(post) ?? {};
  const notes = note ? [note] : [];
  const status = postStatusOf(item);
  if (!post.isPublic && status !== "draft") {
    const why =
      status === "publish"
        ? "protected by a password"
        : (STATUS_WORDS.get(status) ?? (status || "unpublished"));
    const outcome = options.status === "published" ? "and is now public" : "so it is a draft";
    notes.push(`it was ${why}, ${outcome}.`);
  }
  const content = childText(item, "content:encoded");
  const { html, conversion } = convertRaw(content, {
    render: ({ name, settings }) =>
      name === "gallery" ? galleryHtml(settings, post.id, index.library) : undefined,
  });
  if (conversion.hidden > 0) notes.push("blocks that WordPress hides from visitors are left out.");
  const body = buildBody(html, aliases);
  const restriction = conversion.isConditional
    ? "a block's settings"
    : findMembershipRestriction(customFieldsOf(item), content);
  if (restriction && post.isPublic && !options.status)
    notes.push(draftReasonNote(`a plugin limits who sees it, by ${restriction}`, options));
  let title = plainTitle(childText(item, "title"));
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
    terms: termsOf(item),
    description: plainExcerpt(childText(item, "excerpt:encoded")),
    fields: fieldsOf(item),
    ...(login && { author }),
    ...(index.language && { language: index.language }),
    ...(created && { created }),
    ...(modified && { modified }),
    ...(formerAliases.length > 0 && { formerAliases: formerAliases.toSorted() }),
  };
  return { input, notes: [...new Set(notes)] };
}
