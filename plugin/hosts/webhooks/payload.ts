import { isObject, OffprintError, timestamp } from "../../core/index.ts";
import { parseDate } from "../../format/index.ts";
import { escapeHtml } from "../../html/index.ts";

export type JsonObject = Record<string, unknown>;

export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

/** PHP sends a list with gaps in it as an object. */
export function asList(value: unknown): unknown[] {
  return typeof value === "object" && value !== null ? Object.values(value) : [];
}

export function asText(value: unknown): string {
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}

/** A date in milliseconds, or 0 for none. One that names no zone is UTC. */
export function asMilliseconds(value: unknown): number {
  const text = asText(value).trim();
  if (text === "" || text.startsWith("0000-")) return 0;
  if (/^\d{12,13}$/.test(text)) return Number(text);
  // Nodes keep whole seconds, but two changes in one second still have an order.
  return Date.parse(parseDate(text)) + Math.round(1000 * Number(/:\d\d(\.\d+)/.exec(text)?.[1] ?? 0));
}

export function optionalTimestamp(time: number): string | undefined {
  return time > 0 ? timestamp(time) : undefined;
}

export function figureHtml(url: unknown, alt: unknown, caption = ""): string {
  if (asText(url) === "") return "";
  const image = `<img src="${escapeHtml(asText(url))}" alt="${escapeHtml(asText(alt))}">`;
  return `<figure>${image}${caption && `<figcaption>${caption}</figcaption>`}</figure>`;
}

export function throwMalformed(sender: string, lack: string): never {
  const message = `this is not a delivery from ${sender}: it has no ${lack}. Check the webhook's "kind".`;
  throw new OffprintError("bad-input", message);
}
