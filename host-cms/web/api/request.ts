import type { FastifyRequest } from "fastify";
import { throwBadInput } from "../errors.ts";

const DEFAULT_LIMIT = 50;
const MAX_LIMIT = 500;

export function queryParameters(request: FastifyRequest): URLSearchParams {
  return new URLSearchParams(request.url.slice(request.url.search(/\?|$/)).replaceAll("%00", ""));
}

function numberParameter(query: URLSearchParams, name: string): number | undefined {
  const text = query.get(name);
  if (text === null) return undefined;
  if (/^[1-9]\d{0,8}$|^1\d{9}$/.test(text)) return Number(text);
  throwBadInput(`"${name}" must be a whole number from 1 up, not ${JSON.stringify(text)}.`);
}

/** One page of a list, and the URL of the next. `fetch` returns the items whose `key` follows `?after=`. */
export async function pagedResponse<Key extends string, Item extends Record<Key, number>>(
  request: FastifyRequest,
  key: Key,
  fetch: (page: { after: number | undefined; limit: number }) => Promise<Item[]>,
): Promise<{ items: Item[]; next: string | null }> {
  const query = queryParameters(request);
  const limit = Math.min(numberParameter(query, "limit") ?? DEFAULT_LIMIT, MAX_LIMIT);
  const found = await fetch({ after: numberParameter(query, "after"), limit: limit + 1 });
  const last = found.length > limit ? found[limit - 1] : undefined;
  if (last) query.set("after", String(last[key]));
  return { items: found.slice(0, limit), next: last ? `${request.url.split("?")[0]}?${query}` : null };
}

export function idParameter(request: FastifyRequest): number {
  const { id } = request.params as { id: string };
  return /^\d+$/.test(id) ? Number(id) : Number.NaN;
}

export function jsonBody({ body }: FastifyRequest): Record<string, unknown> {
  if (typeof body === "object" && body !== null && !Array.isArray(body)) return { ...body };
  throwBadInput('the request needs a JSON object as its body, such as {"title": "Our team"}.');
}
