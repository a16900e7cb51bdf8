import type { NodeInput, Terms } from "../../core/index.ts";
import { parseDate } from "../../format/index.ts";
import { filterHtml, rewriteLinks } from "../../html/index.ts";
import type { ReadOptions } from "../item.ts";
import { draftNote } from "../publish-status.ts";
import type { Addresses, Post } from "./addresses.ts";
import { type VisibleBlocks, visibleBlocks } from "./blocks.ts";
import { loginKey } from "./channel.ts";
import { withParagraphs } from "./paragraphs.ts";
import { decodeEntities, proseText, titleText } from "./plain-text.ts";
import { restrictionOf } from "./restrictions.ts";
import { expandShortcodes } from "./shortcodes.ts";
import { metaOf, type Survey, statusOf } from "./survey.ts";
import { childrenOf, type Element, textIn } from "./xml.ts";

const VOCABULARIES = new Map([
  ["post_tag", "tags"],
  ["tag", "tags"],
]);
const HIDDEN = new Map([
  ["future", "scheduled"],
  ["pending", "waiting for review"],
]);
/** Plugins' own bookkeeping, which no theme shows. Some of it names users by their logins. */
const INTERNAL_TAXONOMY =
  /^(?:_|ef_|pp_|following_users$|post_status$|post_translations$|yst_prominent_words$)/;
const PAGING_COMMENT = /<!--(?:more\b.*?|nextpage|noteaser)-->/g;

function grouped(pairs: [string, string][]): [string, string[]][] {
  const groups = new Map<string, string[]>();
  for (const [key, value] of pairs) groups.set(key, [...(groups.get(key) ?? []), value]);
  return [...groups];
}

function termsOf(item: Element): Terms {
  const shown = childrenOf(item, "category").filter(
    // Co-Authors Plus keeps each author's login as a term.
    ({ attributes: { domain = "", nicename = "" } }) =>
      !INTERNAL_TAXONOMY.test(domain) && !(domain === "author" && nicename.startsWith("cap-")),
  );
  const pairs = shown.map(({ attributes, text }): [string, string] => {
    const taxonomy = attributes.domain || "category";
    return [VOCABULARIES.get(taxonomy) ?? taxonomy, decodeEntities(text)];
  });
  // WXR 1.0 lists each term twice.
  const groups = grouped(pairs.filter(([, name]) => name !== ""));
  return Object.fromEntries(groups.map(([vocabulary, names]) => [vocabulary, [...new Set(names)]]));
}

/** WordPress hides meta whose key starts with an underscore. A repeated key gives a list. */
function fieldsOf(item: Element): Record<string, unknown> {
  const groups = grouped(metaOf(item).filter(([key]) => /^[^_]/.test(key)));
  return Object.fromEntries(groups.map(([key, values]) => [key, values.length > 1 ? values : values[0]]));
}

/** The first date that is set. Drafts have zeros for GMT, and the year -1 in `pubDate`. */
function dateOf(item: Element, names: string[], notes: string[]): string | undefined {
  for (const name of names) {
    const text = textIn(item, name);
    if (text === "" || /^0000|-0001 /.test(text)) continue;
    try {
      return parseDate(text);
    } catch {
      notes.push(`${name} is passed over: ${JSON.stringify(text)} is not a clear date.`);
    }
  }
  return undefined;
}

function notesOn({ hidden, generated }: VisibleBlocks): string[] {
  const filledIn = `blocks that WordPress fills in when it shows a page are left out: ${generated.join(", ")}.`;
  return [
    ...(hidden > 0 ? ["blocks that WordPress hides from visitors are left out."] : []),
    ...(generated.length > 0 ? [filledIn] : []),
  ];
}

function bodyOf(typed: string, expanded: string, { relink }: Addresses): string {
  // As in WordPress, a post made of blocks has no implied paragraphs.
  const html = typed.includes("<!-- wp:") ? expanded.trim() : withParagraphs(expanded);
  if (!/href/i.test(html)) return html;
  // Unfiltered, so that the body keeps what its format will not show.
  const canonical = filterHtml(html, "full_html").html;
  const relinked = rewriteLinks(canonical, relink);
  return relinked === canonical ? html : relinked;
}

function openingWords(body: string): string {
  const text = proseText(body);
  const start = [...text.slice(0, 200)].slice(0, 60).join("");
  return start === text ? text : `${start.replace(/ \S*$/, "")}…`;
}

/** A post or page as a node, apart from its uuid. */
export function inputOf(
  item: Element,
  post: Post,
  survey: Survey,
  addresses: Addresses,
  options: ReadOptions,
): { input: NodeInput; notes: string[] } {
  const { alias = null, formerAliases = [], note } = addresses.of.get(post) ?? {};
  const notes = note ? [note] : [];
  const status = statusOf(item);
  if (!post.isPublic && status !== "draft") {
    const why =
      status === "publish" ? "protected by a password" : (HIDDEN.get(status) ?? (status || "unpublished"));
    notes.push(
      `it was ${why}, ${options.status === "published" ? "and is now public" : "so it is a draft"}.`,
    );
  }
  const typed = textIn(item, "content:encoded");
  const blocks = visibleBlocks(typed.replace(PAGING_COMMENT, ""));
  notes.push(...notesOn(blocks));
  const body = bodyOf(typed, expandShortcodes(blocks.html, post.id, survey.library, notes), addresses);
  const restriction = blocks.isConditional ? "a block's settings" : restrictionOf(metaOf(item), typed);
  if (restriction && post.isPublic && !options.status)
    notes.push(draftNote(`a plugin limits who sees it, by ${restriction}`, options));
  let title = titleText(textIn(item, "title"));
  if (title === "") {
    title = openingWords(body) || `Untitled ${post.type} ${post.id}`.trim();
    notes.push(`it had no title, so it is called ${JSON.stringify(title)}.`);
  }
  const login = loginKey(textIn(item, "dc:creator"));
  // Empty rather than left out, so that a repeat import clears a login that an earlier one stored.
  const author = survey.bylines.get(login) ?? "";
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
    description: proseText(visibleBlocks(textIn(item, "excerpt:encoded")).html),
    fields: fieldsOf(item),
    ...(login && { author }),
    ...(survey.language && { language: survey.language }),
    ...(created && { created }),
    ...(modified && { modified }),
    ...(formerAliases.length > 0 && { formerAliases: formerAliases.toSorted() }),
  };
  return { input, notes: [...new Set(notes)] };
}
