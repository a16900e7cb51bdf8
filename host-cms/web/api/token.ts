import type { FastifyRequest } from "fastify";
import { isSameSecret } from "../../../plugin/hosts/index.ts";

/** False for every request while the API is closed. */
export function hasApiToken(
  request: FastifyRequest,
  { OFFPRINT_API_TOKEN: token }: NodeJS.ProcessEnv,
): boolean {
  const given = /^Bearer +(.*)$/i.exec(request.headers.authorization ?? "")?.[1] ?? "";
  return !!token && isSameSecret(given, token);
}
