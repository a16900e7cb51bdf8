import { isoTimestamp } from "../../core/index.ts";
import { parseDate } from "../../format/index.ts";
import { asText } from "./payload.ts";

/** A date in milliseconds, or 0 for none. One that names no zone is UTC. */
export function asMilliseconds(value: unknown): number {
  const text = asText(value).trim();
  if (text === "" || text.startsWith("0000-")) return 0;
  if (/^\d{12,13}$/.test(text)) return Number(text);
  // Nodes keep whole seconds, but two changes in one second still have an order.
  return Date.parse(parseDate(text)) + Math.round(1000 * Number(/:\d\d(\.\d+)/.exec(text)?.[1] ?? 0));
}

export function optionalTimestamp(time: number): string | undefined {
  return time > 0 ? isoTimestamp(time) : undefined;
}
