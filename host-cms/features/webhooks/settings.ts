import { z } from "zod";
import { looseEnumSchema, textSchema } from "../../../plugin/core/index.ts";

const KINDS = ["blua", "ghost", "strapi"] as const;
const PARTS = ["title", "alias", "body", "description", "author", "tags"] as const;
const EXAMPLE = '{"kind": "ghost", "secretEnv": "HOOK_SECRET"}';

const kind = looseEnumSchema(KINDS, (given) => given.toLowerCase().replace(/^blua\W?blue$/, "blua"));

const fields = z.partialRecord(z.enum(PARTS), textSchema, {
  error: `must give field names for some of ${PARTS.join(", ")}`,
});

const webhook = z.strictObject(
  {
    kind,
    secretEnv: textSchema.regex(/^[A-Za-z_]\w*$/, "must be the name of an environment variable"),
    /** The site path below which the nodes go. */
    prefix: textSchema.optional(),
    /** The sender's address, for the images and files that it names by path alone. */
    baseUrl: z
      .url({ protocol: /^https?$/, error: 'must be an address such as "https://cms.example.org"' })
      .optional(),
    /** The byline of entries whose delivery names no author. */
    author: textSchema.optional(),
    models: z.array(textSchema, { error: 'must be a list such as ["article"]' }).optional(),
    fields: fields.optional(),
  },
  { error: `must be like ${EXAMPLE}, and may also have prefix, baseUrl, author, models and fields` },
);

export type WebhookConfig = z.infer<typeof webhook>;

export const webhookSettings = {
  webhooks: z
    .record(z.string().regex(/^[\w-]{1,64}$/), webhook, {
      error: `must be like {"blog": ${EXAMPLE}}, with names made of letters, digits, - and _`,
    })
    .default({}),
};
