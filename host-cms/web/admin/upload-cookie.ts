import { fastifyCookie } from "@fastify/cookie";
import type { FastifyReply, FastifyRequest } from "fastify";
import { UPLOADS } from "../../../plugin/format/index.ts";
import { SESSION_SECONDS } from "../../content/index.ts";
import type { Site } from "../../features/index.ts";
import { cookieName, cookieOptions, isLocal } from "./guards.ts";

/** A browser sends the session's own cookie only to /admin. This twin lets it load the pictures of drafts. */
export function setUploadCookie(reply: FastifyReply, site: Site, session: string): void {
  const { request } = reply;
  const options = { ...cookieOptions(request, site.settings.current), maxAge: SESSION_SECONDS };
  reply.setCookie(cookieName(request, "uploads"), session, { ...options, path: `/${UPLOADS}/` });
}

/** For a request for an upload. */
export async function isLoggedIn(request: FastifyRequest, { settings, users }: Site): Promise<boolean> {
  if (settings.current.adminLoopbackOnly && !isLocal(request, settings.current)) return false;
  const session = fastifyCookie.parse(request.headers.cookie ?? "")[cookieName(request, "uploads")];
  return session !== undefined && (await users.bySession(session)) !== undefined;
}
