import { isObject, OffprintError } from "../../core/index.ts";
import { escapeHtml } from "../../html/index.ts";

export type JsonObject = Record<string, unknown>;

export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

/** PHP sends a list with gaps in it as an object. */
export function phpArrayToList(value: unknown): unknown[] {
  return typeof value === "object" && value !== null ? Object.values(value) : [];
}

export function asText(value: unknown): string {
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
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
