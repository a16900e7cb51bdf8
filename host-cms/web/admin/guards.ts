import { BlockList, isIPv6 } from "node:net";
import type { CookieSerializeOptions } from "@fastify/cookie";
import type { FastifyRequest } from "fastify";
import { OffprintError } from "../../../plugin/index.ts";
import type { Settings, Site } from "../../features/index.ts";
import { adminAssets } from "./assets.ts";

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

/** Whether the client is on this machine. A local proxy makes every client look local, so it must be trusted. */
export function isLocalRequest({ ip, socket, headers }: FastifyRequest, { trustProxy }: Settings): boolean {
  const isRelayed = ["x-forwarded-for", "forwarded", "x-real-ip"].some((name) => name in headers);
  if (isRelayed && !(trustProxy && "x-forwarded-for" in headers)) return false;
  return [ip, socket.remoteAddress ?? ""].every((one) => LOOPBACK.check(one, isIPv6(one) ? "ipv6" : "ipv4"));
}

export function checkRequestOrigin(request: FastifyRequest, settings: Settings): void {
  if (settings.adminLoopbackOnly && !isLocalRequest(request, settings))
    throw new OffprintError("forbidden", "the admin pages open only on the server's own machine.");
  // The CSRF token relies on a cookie, which another port or subdomain could set. This header exposes that.
  const from = request.headers["sec-fetch-site"];
  if (request.method === "POST" && (from === "cross-site" || from === "same-site"))
    throw new OffprintError("forbidden", "that form was sent from another site, so nothing was changed.");
}

/** The policy allows images from anywhere and inline styles, because a page being edited may have both. */
export function securityHeaders(): Record<string, string> {
  return {
    "content-security-policy": [
      "default-src 'self'",
      `script-src 'self' 'sha256-${adminAssets().importMapHash}'`,
      "style-src 'self' 'unsafe-inline'",
      "img-src * data:",
      "object-src 'none'",
      "base-uri 'self'",
      "form-action 'self'",
      "frame-ancestors 'none'",
    ].join("; "),
    "cache-control": "no-store",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "x-robots-tag": "noindex",
  };
}

/** Cookies ignore ports, so without this two sites on one machine would log each other out. */
export function cookieName({ port }: FastifyRequest, purpose: string): string {
  return `offprint-${purpose}${port ? `-${port}` : ""}`;
}

export function cookieOptions(request: FastifyRequest, site: Site, maxAge: number): CookieSerializeOptions {
  const { baseUrl } = site.settings.current;
  const isHttps =
    request.protocol === "https" ||
    request.headers.origin?.startsWith("https:") ||
    (baseUrl !== undefined && new URL(baseUrl).origin === `https://${request.host}`);
  return { path: "/admin", httpOnly: true, sameSite: "lax", secure: isHttps, maxAge };
}
