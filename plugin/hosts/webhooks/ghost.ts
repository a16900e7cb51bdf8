import { createHmac } from "node:crypto";
import type { NodeInput } from "../../core/index.ts";
import { dateOf, type Fields, fieldsOf, figureOf, listOf, malformed, textOf, timeOf } from "./payload.ts";
import { type Delivery, FINAL, isSameSecret, type Sender } from "./sender.ts";

function signatureOf({ headers }: Delivery): { digest: string; sent: string } {
  const header = textOf(headers["x-ghost-signature"]);
  return {
    digest: /\bsha256=([\da-f]+)/i.exec(header)?.[1]?.toLowerCase() ?? "",
    sent: /\bt=(\d{1,15})/.exec(header)?.[1] ?? "",
  };
}

/** A property that the delivery leaves out is undefined, so the node keeps its value. */
function inputOf(post: Fields, type: string): NodeInput {
  const { status, visibility = "public", tags, html } = post;
  const shownTags = listOf(tags)
    .map(fieldsOf)
    .filter((tag) => tag.visibility !== "internal" && !textOf(tag.name).startsWith("#"));
  const picture = figureOf(post.feature_image, post.feature_image_alt, textOf(post.feature_image_caption));
  return {
    type,
    title: textOf(post.title),
    alias: textOf(post.slug),
    body: html === undefined ? undefined : picture + textOf(html),
    // The whole text of a members-only post is sent, with the status "published".
    status: status === "published" && visibility === "public" ? "published" : "draft",
    author: textOf(fieldsOf(post.primary_author ?? listOf(post.authors)[0]).name) || undefined,
    terms: tags === undefined ? undefined : { tags: shownTags.map(({ name }) => textOf(name)) },
    // Never `excerpt` or `plaintext`: Ghost makes them from the whole body, cards for members included.
    description: textOf(post.custom_excerpt) || textOf(post.meta_description),
    created: dateOf(timeOf(post.published_at) || timeOf(post.created_at)),
  };
}

/**
 * Ghost sends `{post: {current, previous}}`, or the same under `page`. Only late releases name the event.
 * It makes one attempt at each delivery, and says nothing of the posts that a bulk action changes.
 */
export const ghost: Sender = {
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
    const body = fieldsOf(payload);
    const type = ["post", "page"].find((name) => name in body);
    if (!type) return "it is not about a post or a page";
    const versions = fieldsOf(body[type]);
    const [current, previous] = [fieldsOf(versions.current), fieldsOf(versions.previous)];
    const key = textOf(current.id ?? previous.id) || malformed("Ghost", `${type}.current.id`);
    if (current.id === undefined || body.event === `${type}.deleted`)
      return { key, kind: "deleted", rank: FINAL };
    // `updated_at` is in whole seconds, and a change of tags alone leaves it as it was. `t` orders those.
    const sent = Number(signatureOf(delivery).sent);
    const input = inputOf(withoutBody ? { ...current, html: undefined } : current, type);
    return { key, kind: "live", rank: [timeOf(current.updated_at), sent], input };
  },
};
