import { fastifyCookie } from "@fastify/cookie";
import type { FastifyReply, FastifyRequest } from "fastify";
import { UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import { SESSION_SECONDS } from "../../content/index.ts";
import type { Site } from "../../features/index.ts";
import { cookieName, cookieOptions, isLocalRequest } from "./guards.ts";

/** Copies the session into a cookie for /files/, so that drafts' images load. The main one goes only to /admin. */
export function setUploadCookie(reply: FastifyReply, site: Site, session: string): void {
  const options = { ...cookieOptions(reply.request, site, SESSION_SECONDS), path: `/${UPLOADS_FOLDER}/` };
  reply.setCookie(cookieName(reply.request, "uploads"), session, options);
}

/** Whether a request for an upload comes from a logged-in user. */
export async function isLoggedIn(request: FastifyRequest, { settings, users }: Site): Promise<boolean> {
  if (settings.current.adminLoopbackOnly && !isLocalRequest(request, settings.current)) return false;
  const session = fastifyCookie.parse(request.headers.cookie ?? "")[cookieName(request, "uploads")];
  return session !== undefined && (await users.bySession(session)) !== undefined;
}
