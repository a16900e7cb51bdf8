import { createHmac } from "node:crypto";
import type { NodeInput } from "../../core/index.ts";
import { asMilliseconds, optionalTimestamp } from "./dates.ts";
import { withPlainCards } from "./ghost-cards.ts";
import { asObject, asText, figureHtml, type JsonObject, phpArrayToList, throwMalformed } from "./payload.ts";
import { isSameSecret, LAST_WEBHOOK_ORDER_KEY, type WebhookDelivery, type WebhookSender } from "./sender.ts";

function signatureOf({ headers }: WebhookDelivery) {
  const header = asText(headers["x-ghost-signature"]);
  return {
    digest: /\bsha256=([\da-f]+)/i.exec(header)?.[1]?.toLowerCase() ?? "",
    sent: /\bt=(\d{1,15})/.exec(header)?.[1] ?? "",
  };
}

/** A property that the delivery leaves out is undefined, so the node keeps its value. */
export function ghostPostInput(post: JsonObject, type: string): NodeInput {
  const { status, visibility = "public", tags, html } = post;
  const shownTags = phpArrayToList(tags)
    .map(asObject)
    .filter((tag) => tag.visibility !== "internal" && !asText(tag.name).startsWith("#"));
  const picture = figureHtml(post.feature_image, post.feature_image_alt, asText(post.feature_image_caption));
  return {
    type,
    title: asText(post.title),
    alias: asText(post.slug),
    body: html === undefined ? undefined : picture + withPlainCards(asText(html)),
    // The whole text of a members-only post is sent, with the status "published".
    status: status === "published" && visibility === "public" ? "published" : "draft",
    author: asText(asObject(post.primary_author ?? phpArrayToList(post.authors)[0]).name) || undefined,
    terms: tags === undefined ? undefined : { tags: shownTags.map(({ name }) => asText(name)) },
    // Never `excerpt` or `plaintext`: Ghost makes them from the whole body, cards for members included.
    description: asText(post.custom_excerpt) || asText(post.meta_description),
    created: optionalTimestamp(asMilliseconds(post.published_at) || asMilliseconds(post.created_at)),
  };
}

/**
 * Ghost sends `{post: {current, previous}}`, or the same under `page`. Only late releases name the event.
 * It makes one attempt at each delivery, and says nothing of the posts that a bulk action changes.
 */
export const ghost: WebhookSender = {
  proof: "X-Ghost-Signature, which Ghost adds when the webhook has a secret",

  isGenuine(delivery, secret) {
    const { digest, sent } = signatureOf(delivery);
    // Earlier releases sign the body alone.
    const matches = [sent, ""].map((suffix) =>
      isSameSecret(digest, createHmac("sha256", secret).update(delivery.body).update(suffix).digest("hex")),
    );
    return matches.includes(true);
  },

  async read(payload, { withoutBody }, delivery) {
    const body = asObject(payload);
    const type = ["post", "page"].find((name) => name in body);
    if (!type) return "it is not about a post or a page";
    const versions = asObject(body[type]);
    const [current, previous] = [asObject(versions.current), asObject(versions.previous)];
    const key = asText(current.id ?? previous.id) || throwMalformed("Ghost", `${type}.current.id`);
    if (current.id === undefined || body.event === `${type}.deleted`)
      return { key, kind: "deleted", rank: LAST_WEBHOOK_ORDER_KEY };
    // `updated_at` is in whole seconds, and a change of tags alone leaves it as it was. `t` orders those.
    const sent = Number(signatureOf(delivery).sent);
    const input = ghostPostInput(withoutBody ? { ...current, html: undefined } : current, type);
    return { key, kind: "live", rank: [asMilliseconds(current.updated_at), sent], input };
  },
};
