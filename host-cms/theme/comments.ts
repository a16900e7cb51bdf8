import { filterHtml, isElement, parseBody, serialiseHtml, walkTree } from "../../plugin/html/index.ts";
import { type PostComment, readPostFields } from "../../plugin/import/index.ts";
import type { Node } from "../../plugin/index.ts";
import { type Html, html, raw } from "./html.ts";

type Time = (date: string) => Html;

/** Deeper replies are not indented further, since a phone has no room for them. */
const MAX_DEPTH = 3;
const KEPT_ATTRIBUTES = /^(?:href|src|alt|title|cite|lang|dir|start|colspan|rowspan)$/;
const STRANGERS_LINK = "nofollow ugc";

/** Strangers wrote this. It gets no ids, classes or styles, with which it could pass for a part of the site. */
function commentBody(markup: string): Html {
  try {
    const root = parseBody(filterHtml(markup, "filtered_html").html);
    walkTree(root, (node) => {
      if (!isElement(node)) return;
      node.attrs = node.attrs.filter(({ name }) => KEPT_ATTRIBUTES.test(name));
      if (node.tagName === "a") node.attrs.push({ name: "rel", value: STRANGERS_LINK });
    });
    return raw(serialiseHtml(root.childNodes));
  } catch {
    return html`<p>${markup}</p>`; // It is past the filter's limits, so it is shown as text.
  }
}

function commentHtml({ id, author, url, date, html: markup }: PostComment, time: Time): Html {
  const name = author || "Anonymous";
  const isLinked = typeof url === "string" && /^https?:\/\//i.test(url);
  const hasDate = /^\d{4}-/.test(date) && !Number.isNaN(Date.parse(date));
  return html`<article id="comment-${id}"><p class="byline"><b>${isLinked ? html`<a href="${url}" rel="${STRANGERS_LINK}">${name}</a>` : name}</b>${hasDate && html` · ${time(date)}`}</p><div class="prose">${commentBody(markup)}</div></article>`;
}

/** The comments that came with an imported post, each with its replies below it. */
export function commentSection({ fields }: Node, time: Time): Html | false {
  const { comments = [] } = readPostFields(fields);
  if (comments.length === 0) return false;
  // A reply comes after what it answers. One whose parent is missing stands at the top level.
  type Thread = { comment: PostComment; replies: Thread[] };
  const top: Thread[] = [];
  const places = new Map<number, { list: Thread[]; depth: number }>();
  for (const comment of comments) {
    const { list = top, depth = 0 } = (comment.parent && places.get(comment.parent)) || {};
    const thread: Thread = { comment, replies: [] };
    list.push(thread);
    places.set(comment.id, depth < MAX_DEPTH ? { list: thread.replies, depth: depth + 1 } : { list, depth });
  }
  const listOf = (threads: Thread[]): Html | false =>
    threads.length > 0 &&
    html`<ol>${threads.map(({ comment, replies }) => html`\n<li>${commentHtml(comment, time)}${listOf(replies)}</li>`)}</ol>`;
  return html`
<section class="comments" id="comments"><h2>${comments.length === 1 ? "1 comment" : `${comments.length} comments`}</h2>${listOf(top)}</section>`;
}
