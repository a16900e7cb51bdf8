import { fastifyCookie } from "@fastify/cookie";
import type { FastifyReply, FastifyRequest } from "fastify";
import { hashOf } from "../../../plugin/core/index.ts";
import { UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import { SESSION_SECONDS } from "../../content/index.ts";
import type { Site } from "../../features/index.ts";
import { cookieName, cookieOptions, isLocalRequest } from "./guards.ts";

/** Copies the session into a cookie for /files/, so that drafts' images load. The main one goes only to /admin. */
export function setUploadCookie(reply: FastifyReply, site: Site, session: string): void {
  const options = { ...cookieOptions(reply.request, site, SESSION_SECONDS), path: `/${UPLOADS_FOLDER}/` };
  reply.setCookie(cookieName(reply.request, "uploads"), session, options);
}

/** Lets a user see drafts at their own addresses. This cookie goes to every path, so it holds only the session's hash. */
export function setDraftsCookie(reply: FastifyReply, site: Site, session: string | undefined): void {
  const options = { ...cookieOptions(reply.request, site, session ? SESSION_SECONDS : 0), path: "/" };
  reply.setCookie(cookieName(reply.request, "drafts"), session ? hashOf(session) : "", options);
}

function cookieOf(request: FastifyRequest, { settings }: Site, purpose: string): string | undefined {
  if (settings.current.adminLoopbackOnly && !isLocalRequest(request, settings.current)) return undefined;
  return fastifyCookie.parse(request.headers.cookie ?? "")[cookieName(request, purpose)];
}

export async function maySeeDrafts(request: FastifyRequest, site: Site): Promise<boolean> {
  const hash = cookieOf(request, site, "drafts");
  return /^[\da-f]+$/.test(hash ?? "") && (await site.users.bySessionHash(hash ?? "")) !== undefined;
}

/** Whether a request for an upload comes from a logged-in user. */
export async function isLoggedIn(request: FastifyRequest, site: Site): Promise<boolean> {
  const session = cookieOf(request, site, "uploads");
  return session !== undefined && (await site.users.bySession(session)) !== undefined;
}
