import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { codeOf } from "../../../plugin/core/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import type { Role } from "../../database/index.ts";
import type { Web } from "../../features/index.ts";
import { html } from "../../theme/index.ts";
import { failureOf } from "../errors.ts";
import { sentence } from "./messages.ts";
import { Visit } from "./visit.ts";

type Handler = (visit: Visit) => Promise<unknown> | unknown;

/** Adds routes below /admin for one role. Every POST needs the CSRF token. */
interface Routes {
  get(path: string, handler: Handler): void;
  post(path: string, handler: Handler): void;
}

export type Router = Record<Role | "anyone", Routes>;

/** The body limit for routes that need no login: enough for a name and a password. */
const STRANGER_BYTES = 16 * 1024;

const EXPIRED =
  "the form has expired, so nothing was changed. Copy what you typed, load the form again, and repeat it. Cookies must be on.";

const TITLES: Record<number, string> = { 403: "Not allowed", 404: "Not found" };

function sendFailure(visit: Visit, error: FastifyError): FastifyReply {
  const failure = failureOf(error);
  if (failure.status === 500) throw error;
  const { status, code } = failure;
  const message = sentence(codeOf(error).startsWith("FST_CSRF") ? EXPIRED : failure.message);
  if (visit.isScript) return visit.reply.code(status).send({ error: code, message });
  if (status === 401 && visit.request.method !== "POST")
    return visit.redirect(`/admin/login?${new URLSearchParams({ next: visit.request.url })}`);
  const title = (visit.request.method !== "POST" && TITLES[status]) || "That was not done";
  const onward = visit.user ? "Go to the content list" : "Log in";
  const content = html`<h1>${title}</h1><p>${message}</p>${
    (visit.user || status === 401) && html`<p><a href="/admin">${onward}</a></p>`
  }`;
  return visit.page({ title, content, narrow: true }, status);
}

export function routerFor(scope: FastifyInstance, web: Web): Router {
  const visits = new WeakMap<FastifyRequest, Visit>();
  const visitOf = (request: FastifyRequest, reply: FastifyReply): Visit => {
    const visit = visits.get(request) ?? new Visit(web, request, reply);
    visits.set(request, visit);
    return visit;
  };
  scope.setErrorHandler((error: FastifyError, request, reply) => sendFailure(visitOf(request, reply), error));

  const routesFor = (who: keyof Router): Routes => {
    // This runs before the body is read, so that only a logged-in user can send a large one.
    const onRequest = async (request: FastifyRequest, reply: FastifyReply): Promise<void> => {
      const visit = visitOf(request, reply);
      const secret = visit.cookie("session");
      visit.user = secret ? await web.site.users.bySession(secret) : undefined;
      if (who !== "anyone" && !visit.user) {
        throw new OffprintError(
          "unauthorised",
          "your session has ended. Log in in another tab, then reload this one to send the form again.",
        );
      }
      if (who === "admin" && !visit.isAdmin) throw new OffprintError("forbidden", "only admins may do that.");
    };
    const bodyLimit = who === "anyone" ? STRANGER_BYTES : undefined;
    const run = (handler: Handler) => async (request: FastifyRequest, reply: FastifyReply) =>
      handler(visitOf(request, reply));
    return {
      get: (path, handler) => scope.get(`/admin${path}`, { onRequest }, run(handler)),
      post: (path, handler) =>
        scope.post(`/admin${path}`, { onRequest, bodyLimit, preHandler: scope.csrfProtection }, run(handler)),
    };
  };
  return { anyone: routesFor("anyone"), editor: routesFor("editor"), admin: routesFor("admin") };
}
