import { escapeHtml, htmlOf } from "../../html/index.ts";
import { dateOf, type Fields, fieldsOf, figureOf, listOf, malformed, textOf, timeOf } from "./payload.ts";
import { bearsSecret, FINAL, type Sender } from "./sender.ts";

/** Dates are in the server's own time zone, so the `<name>_st` field, in milliseconds, is preferred. */
function timeIn(article: Fields, name: string): number {
  return timeOf(article[`${name}_st`]) || timeOf(article[name]);
}

async function htmlOfPart({ content_type: type, content, title, html }: Fields): Promise<string> {
  const text = textOf(content);
  if (type === "img") return figureOf(text, title, escapeHtml(textOf(title)));
  if (type === "video") {
    // The filter would drop the player's frame.
    const url = escapeHtml(title === "youtube" ? `https://www.youtube.com/watch?v=${text}` : text);
    return `<p><a href="${url}">${url}</a></p>`;
  }
  return textOf(html) || (type === "markdown" ? (await htmlOf(text, "markdown")).html : text);
}

async function bodyOf(article: Fields): Promise<string> {
  const parts = listOf(article.article_content ?? article.content)
    .map(fieldsOf)
    .filter((part) => timeIn(part, "delete_date") === 0)
    .sort((one, other) => Number(one.sort ?? 0) - Number(other.sort ?? 0));
  return (await Promise.all(parts.map(htmlOfPart))).join("\n");
}

/** blua.blue sends `{event, payload}`, with the article's parts in `content` (v1) or `article_content` (v2). */
export const blua: Sender = {
  proof: '"Authorization: Bearer" with the secret, which blua.blue calls the token',
  isGenuine: bearsSecret,

  async read(body, { withoutBody }) {
    const { event, payload } = fieldsOf(body);
    if (typeof event !== "string") malformed("blua.blue", "event");
    if (!["created", "updated", "deleted"].includes(event)) return "its event is not about an article";
    const article = fieldsOf(payload);
    const key = textOf(article.id).toLowerCase() || malformed("blua.blue", "payload.id");
    if (event === "deleted" || timeIn(article, "delete_date") > 0)
      return { key, kind: "deleted", rank: FINAL };

    const [inserted, published] = [timeIn(article, "insert_date"), timeIn(article, "publish_date")];
    const updated = timeIn(article, "update_date");
    // The sender's clock may be ahead of ours, so the article's own save times also count as the present.
    const isDue = published > 0 && published <= Math.max(Date.now(), updated, inserted);
    const isPublic = /^(?:1|true)$/.test(String(article.is_public));
    const { keywords } = article;
    return {
      key,
      kind: "live",
      rank: [updated || inserted, Number(event === "updated")],
      input: {
        type: "post",
        title: textOf(article.name),
        alias: textOf(article.slug),
        body: withoutBody ? undefined : await bodyOf(article),
        status: isPublic && isDue ? "published" : "draft",
        // Version 2 sends only `author_user_id`, which names nobody.
        author: textOf(fieldsOf(article.author).user_name) || undefined,
        terms: { tags: Array.isArray(keywords) ? keywords.map(textOf) : textOf(keywords).split(",") },
        description: textOf(article.teaser),
        created: dateOf(published || inserted),
      },
    };
  },
};
