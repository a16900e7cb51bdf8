import { fastifyCookie } from "@fastify/cookie";
import type { FastifyReply, FastifyRequest } from "fastify";
import { UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import { SESSION_SECONDS } from "../../content/index.ts";
import type { Site } from "../../features/index.ts";
import { cookieName, cookieOptions, isLocalRequest } from "./guards.ts";

/** Copies the session into a cookie for /files/, so that drafts' images load. The main one goes only to /admin. */
export function setUploadCookie(reply: FastifyReply, site: Site, session: string): void {
  const { request } = reply;
  const options = { ...cookieOptions(request, site.settings.current), maxAge: SESSION_SECONDS };
  reply.setCookie(cookieName(request, "uploads"), session, { ...options, path: `/${UPLOADS_FOLDER}/` });
}

/** Whether a request for an upload comes from a logged-in user. */
export async function isLoggedIn(request: FastifyRequest, { settings, users }: Site): Promise<boolean> {
  if (settings.current.adminLoopbackOnly && !isLocalRequest(request, settings.current)) return false;
  const session = fastifyCookie.parse(request.headers.cookie ?? "")[cookieName(request, "uploads")];
  return session !== undefined && (await users.bySession(session)) !== undefined;
}
