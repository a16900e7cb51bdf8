import { blua } from "./blua.ts";
import { ghost } from "./ghost.ts";
import { strapi } from "./strapi.ts";

export { type Entry, entryFrom, shownOf, withChange } from "./entry.ts";
export { type Change, type Delivery, isSameSecret } from "./sender.ts";

export const SENDERS = { blua, ghost, strapi };
