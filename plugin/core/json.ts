import { isObject } from "./option-schemas.ts";

/** A replacer for `JSON.stringify`, so that equal values give the same text whatever the order of their keys. */
export function sortedKeys(_key: string, value: unknown): unknown {
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
