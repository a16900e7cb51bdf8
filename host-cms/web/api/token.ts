import { createHash, timingSafeEqual } from "node:crypto";
import type { FastifyRequest } from "fastify";

function digestOf(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}

/** False for every request while the API is closed. */
export function hasApiToken(
  request: FastifyRequest,
  { OFFPRINT_API_TOKEN: token }: NodeJS.ProcessEnv,
): boolean {
  const given = /^Bearer +(.*)$/i.exec(request.headers.authorization ?? "")?.[1] ?? "";
  return !!token && timingSafeEqual(digestOf(given), digestOf(token));
}
