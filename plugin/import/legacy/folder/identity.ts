import { uuidFrom } from "../../../core/index.ts";

/** The uuid of a legacy page's node, from the prefix in its one spelling and the page's path in its folder. */
export function legacyUuid(prefix: string, source: string): string {
  return uuidFrom(`legacy:${prefix}:${source}`);
}
