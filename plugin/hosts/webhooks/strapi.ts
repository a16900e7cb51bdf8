import type { NodeInput } from "../../core/index.ts";
import { slugOf } from "../../format/index.ts";
import { asMilliseconds, optionalTimestamp } from "./dates.ts";
import { asObject, asText, type JsonObject, phpArrayToList, throwMalformed } from "./payload.ts";
import { hasBearerSecret, type WebhookSender, type WebhookSenderOptions } from "./sender.ts";
import { strapiHtml } from "./strapi-body.ts";

/** Field names are each site's own. These are tried in turn, in any letter case. */
const USUAL_NAMES = {
  title: ["title"],
  alias: ["slug"],
  body: ["content", "body", "blocks", "text"],
  description: ["description", "excerpt", "summary"],
  author: ["author"],
  tags: ["tags", "categories", "category"],
};

type NodePart = keyof typeof USUAL_NAMES;

function fieldFor(part: NodePart, entry: JsonObject, { fields = {} }: WebhookSenderOptions): unknown {
  const chosen = fields[part];
  const values = (chosen ? [chosen] : USUAL_NAMES[part]).flatMap((name) =>
    Object.keys(entry).flatMap((key) => (key.toLowerCase() === name.toLowerCase() ? [entry[key]] : [])),
  );
  return values.find((value) => value !== null) ?? values[0];
}

/** Strapi's webhooks include related entries that are unpublished. They are removed, as in its public API. */
function withoutDrafts(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutDrafts).filter((item) => item !== null);
  if (typeof value !== "object" || value === null) return value;
  const fields = asObject(value);
  // A file has no draft.
  if (fields.publishedAt === null && !("mime" in fields)) return null;
  return Object.fromEntries(Object.entries(fields).map(([key, inner]) => [key, withoutDrafts(inner)]));
}

/** A relation's name, or a text field's value. A user's `username` is a login, and often an e-mail address. */
function nameOf(value: unknown): string {
  const { name, title } = asObject(value);
  return asText(name ?? title ?? value);
}

async function inputOf(entry: JsonObject, model: string, options: WebhookSenderOptions): Promise<NodeInput> {
  const field = (part: NodePart): unknown => fieldFor(part, entry, options);
  const [title, locale] = [asText(field("title")), asText(entry.locale)];
  const [body, tags] = [field("body"), field("tags")];
  const slug = asText(field("alias")) || slugOf(title);
  // The translations of an entry often share its slug.
  const isForeign =
    locale !== "" && !`${options.language}-`.toLowerCase().startsWith(`${locale.toLowerCase()}-`);
  const names = typeof tags === "string" ? tags.split(",") : phpArrayToList([tags].flat()).map(nameOf);
  return {
    type: model,
    title,
    alias: isForeign && slug ? `${locale}/${slug}` : slug,
    body: body === undefined || options.withoutBody ? undefined : await strapiHtml(body),
    author: field("author") === undefined ? undefined : nameOf(field("author")),
    terms: tags === undefined ? undefined : { tags: names },
    language: locale || undefined,
    description: asText(field("description")),
    created: optionalTimestamp(asMilliseconds(entry.createdAt)),
  };
}

/**
 * Strapi 5 keeps a draft beside each published version, and sends events for both. `id` changes at each
 * publication, so an entry is known by its `documentId` and locale.
 */
export const strapi: WebhookSender = {
  proof: '"Authorization: Bearer" with the secret, set as a header of the webhook in Strapi',
  isGenuine: hasBearerSecret,

  async read(payload, options) {
    const body = asObject(payload);
    const [event, model, entry] = [asText(body.event), asText(body.model), asObject(body.entry)];
    if (event === "") throwMalformed("Strapi", "event");
    if (!/^entry\.(?:create|update|delete|publish|unpublish|draft-discard)$/.test(event))
      return "its event is not about an entry";
    if (options.models?.includes(model) === false) return `"models" leaves out ${model}`;
    const id = asText(entry.documentId) || throwMalformed("Strapi 5", "entry.documentId");
    const key = [asText(body.uid) || model, id, asText(entry.locale)].join(" ");
    const [sent, published] = [asMilliseconds(body.createdAt), asMilliseconds(entry.publishedAt)];
    const changed = Math.max(asMilliseconds(entry.updatedAt), published);
    if (event === "entry.delete") return { key, kind: "deleted", rank: [Math.max(sent, changed), sent, 2] };
    const isPage = fieldFor("title", entry, options) !== undefined;
    const shown = published > 0 ? asObject(withoutDrafts(entry)) : entry;
    const input = isPage ? await inputOf(shown, model || "page", options) : {};
    if (event === "entry.unpublish") {
      // The event carries the withdrawn version, `publishedAt` included, and must rank just above it.
      const time = published ? changed : Math.max(sent, changed);
      return { key, kind: "live", rank: [time, sent, 1], input: { ...input, status: "draft" } };
    }
    if (!isPage) return `${model} has no title field. To take it, name one under "fields"`;
    // A type without Draft & Publish has `publishedAt` from the start.
    return published > 0
      ? { key, kind: "live", rank: [changed, sent], input: { ...input, status: "published" } }
      : { key, kind: "draft", rank: [changed, sent], input: { ...input, status: "draft" } };
  },
};
