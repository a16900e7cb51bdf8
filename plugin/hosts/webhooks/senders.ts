import { blua } from "./blua.ts";
import { ghost } from "./ghost.ts";
import { strapi } from "./strapi.ts";

/** By the `kind` in a webhook's settings. */
export const WEBHOOK_SENDERS = { blua, ghost, strapi };
