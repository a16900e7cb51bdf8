import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { errorCode } from "../../../plugin/core/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import type { Role } from "../../database/index.ts";
import type { ServerContext } from "../../features/index.ts";
import { html } from "../../theme/index.ts";
import { toHttpFailure } from "../errors.ts";
import { AdminRequest } from "./admin-request.ts";
import { rewordForAdmin } from "./messages.ts";

type Handler = (req: AdminRequest) => unknown;

/** Adds routes below /admin for one role. Every POST needs the CSRF token. */
type RoleRoutes = Record<"get" | "post", (path: string, handler: Handler) => void>;

export type AdminRouter = Record<Role | "anyone", RoleRoutes>;

/** The body limit for routes that need no login: enough for a name and a password. */
const ANONYMOUS_BODY_BYTES = 16 * 1024;

const EXPIRED =
  "the form has expired, so nothing was changed. Copy what you typed, load the form again, and repeat it. Cookies must be on.";

const TITLES: Record<number, string> = { 403: "Not allowed", 404: "Not found" };

function sendFailure(req: AdminRequest, error: FastifyError): FastifyReply {
  const failure = toHttpFailure(error);
  if (failure.status === 500) throw error;
  const { status, code } = failure;
  const message = rewordForAdmin(errorCode(error).startsWith("FST_CSRF") ? EXPIRED : failure.message);
  if (req.isFetch) return req.reply.code(status).send({ error: code, message });
  if (status === 401 && req.http.method !== "POST")
    return req.redirect(`/admin/login?${new URLSearchParams({ next: req.http.url })}`);
  const title = (req.http.method !== "POST" && TITLES[status]) || "That was not done";
  const linkText = req.user ? "Go to the content list" : "Log in";
  const content = html`<h1>${title}</h1><p>${message}</p>${
    (req.user || status === 401) && html`<p><a href="/admin">${linkText}</a></p>`
  }`;
  return req.sendPage({ title, content, narrow: true }, status);
}

export function createAdminRouter(scope: FastifyInstance, web: ServerContext): AdminRouter {
  const requests = new WeakMap<FastifyRequest, AdminRequest>();
  const wrap = (http: FastifyRequest, reply: FastifyReply): AdminRequest => {
    const req = requests.get(http) ?? new AdminRequest(web, http, reply);
    requests.set(http, req);
    return req;
  };
  scope.setErrorHandler((error: FastifyError, http, reply) => sendFailure(wrap(http, reply), error));

  const routesFor = (role: keyof AdminRouter): RoleRoutes => {
    // This runs before the body is read, so that only a logged-in user can send a large one.
    const onRequest = async (http: FastifyRequest, reply: FastifyReply): Promise<void> => {
      const req = wrap(http, reply);
      const secret = req.cookie("session");
      req.user = secret ? await web.site.users.bySession(secret) : undefined;
      if (role !== "anyone" && !req.user) {
        throw new OffprintError(
          "unauthorised",
          "your session has ended. Log in in another tab, then reload this one to send the form again.",
        );
      }
      if (role === "admin" && !req.isAdmin) throw new OffprintError("forbidden", "only admins may do that.");
    };
    const bodyLimit = role === "anyone" ? ANONYMOUS_BODY_BYTES : undefined;
    const run = (handler: Handler) => async (http: FastifyRequest, reply: FastifyReply) =>
      handler(wrap(http, reply));
    return {
      get: (path, handler) => scope.get(`/admin${path}`, { onRequest }, run(handler)),
      post: (path, handler) =>
        scope.post(`/admin${path}`, { onRequest, bodyLimit, preHandler: scope.csrfProtection }, run(handler)),
    };
  };
  return { anyone: routesFor("anyone"), editor: routesFor("editor"), admin: routesFor("admin") };
}
