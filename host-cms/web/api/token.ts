import type { FastifyRequest } from "fastify";
import { isSameSecret } from "../../../plugin/hosts/index.ts";

/** Whether the request has the right bearer token. Always false while OFFPRINT_API_TOKEN is unset. */
export function hasApiToken(request: FastifyRequest, env: NodeJS.ProcessEnv): boolean {
  const given = /^Bearer +(.*)$/i.exec(request.headers.authorization ?? "")?.[1] ?? "";
  return !!env.OFFPRINT_API_TOKEN && isSameSecret(given, env.OFFPRINT_API_TOKEN);
}
