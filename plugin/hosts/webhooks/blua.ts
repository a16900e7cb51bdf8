import { escapeHtml, htmlOf } from "../../html/index.ts";
import { asMilliseconds, optionalTimestamp } from "./dates.ts";
import { asObject, asText, figureHtml, type JsonObject, phpArrayToList, throwMalformed } from "./payload.ts";
import { hasBearerSecret, LAST_WEBHOOK_ORDER_KEY, type WebhookSender } from "./sender.ts";

/** Dates are in the server's own time zone, so the `<name>_st` field, in milliseconds, is preferred. */
function timeIn(article: JsonObject, name: string): number {
  return asMilliseconds(article[`${name}_st`]) || asMilliseconds(article[name]);
}

async function htmlOfPart({ content_type: type, content, title, html }: JsonObject): Promise<string> {
  const text = asText(content);
  if (type === "img") return figureHtml(text, title, escapeHtml(asText(title)));
  if (type === "video") {
    // The filter would drop the player's frame.
    const url = escapeHtml(title === "youtube" ? `https://www.youtube.com/watch?v=${text}` : text);
    return `<p><a href="${url}">${url}</a></p>`;
  }
  return asText(html) || (type === "markdown" ? (await htmlOf(text, "markdown")).html : text);
}

async function bodyOf(article: JsonObject): Promise<string> {
  const parts = phpArrayToList(article.article_content ?? article.content)
    .map(asObject)
    .filter((part) => timeIn(part, "delete_date") === 0)
    .sort((one, other) => Number(one.sort ?? 0) - Number(other.sort ?? 0));
  return (await Promise.all(parts.map(htmlOfPart))).join("\n");
}

/** blua.blue sends `{event, payload}`, with the article's parts in `content` (v1) or `article_content` (v2). */
export const blua: WebhookSender = {
  proof: '"Authorization: Bearer" with the secret, which blua.blue calls the token',
  isGenuine: hasBearerSecret,

  async read(body, { withoutBody }) {
    const { event, payload } = asObject(body);
    if (typeof event !== "string") throwMalformed("blua.blue", "event");
    if (!["created", "updated", "deleted"].includes(event)) return "its event is not about an article";
    const article = asObject(payload);
    const key = asText(article.id).toLowerCase() || throwMalformed("blua.blue", "payload.id");
    if (event === "deleted" || timeIn(article, "delete_date") > 0)
      return { key, kind: "deleted", rank: LAST_WEBHOOK_ORDER_KEY };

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
        title: asText(article.name),
        alias: asText(article.slug),
        body: withoutBody ? undefined : await bodyOf(article),
        status: isPublic && isDue ? "published" : "draft",
        // Version 2 sends only `author_user_id`, which names nobody.
        author: asText(asObject(article.author).user_name) || undefined,
        terms: { tags: Array.isArray(keywords) ? keywords.map(asText) : asText(keywords).split(",") },
        description: asText(article.teaser),
        created: optionalTimestamp(published || inserted),
      },
    };
  },
};
