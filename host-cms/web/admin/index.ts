import cookie from "@fastify/cookie";
import csrf from "@fastify/csrf-protection";
import multipart from "@fastify/multipart";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { LIMITS } from "../../../plugin/core/index.ts";
import type { Web } from "../../features/index.ts";
import { throwNotFound } from "../errors.ts";
import { assetRoutes } from "./assets.ts";
import { checkPlace, securityHeaders } from "./guards.ts";
import { Jobs } from "./jobs.ts";
import { archiveRoutes } from "./pages/archive.ts";
import { archiveRunRoutes } from "./pages/archive-runs.ts";
import { buildRoutes } from "./pages/build.ts";
import { conflictRoutes } from "./pages/conflicts.ts";
import { contentRoutes } from "./pages/content.ts";
import { editorHelpRoutes } from "./pages/editor-help.ts";
import { jobRoutes } from "./pages/job.ts";
import { legacyRoutes } from "./pages/legacy.ts";
import { loginRoutes } from "./pages/login.ts";
import { nodeRoutes } from "./pages/node.ts";
import { revisionRoutes } from "./pages/revisions.ts";
import { settingsRoutes } from "./pages/settings.ts";
import { userRoutes } from "./pages/users.ts";
import { routerFor } from "./router.ts";
import { parseParameters } from "./visit.ts";

const PAGES = [
  loginRoutes,
  contentRoutes,
  nodeRoutes,
  editorHelpRoutes,
  revisionRoutes,
  conflictRoutes,
  archiveRoutes,
  archiveRunRoutes,
  legacyRoutes,
  buildRoutes,
  jobRoutes,
  settingsRoutes,
  userRoutes,
];

function tokenOf({ body, headers }: FastifyRequest): string | undefined {
  const token = headers["x-csrf-token"] ?? (body instanceof URLSearchParams ? body.get("_csrf") : undefined);
  return typeof token === "string" ? token : undefined;
}

export async function serveAdmin(app: FastifyInstance, web: Web): Promise<void> {
  await app.register(async (scope) => {
    await scope.register(cookie);
    await scope.register(csrf, { cookieKey: "offprint-csrf", getToken: tokenOf, logLevel: "debug" });
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser(
      "application/x-www-form-urlencoded",
      { parseAs: "string" },
      async (_request: FastifyRequest, body: string) => parseParameters(body),
    );
    // One byte over the limit, so that the upload store refuses a large file instead of saving a truncated one.
    await scope.register(multipart, { limits: { fileSize: LIMITS.uploadBytes + 1, files: 1 } });
    scope.addHook("onRequest", async (request, reply) => {
      reply.headers(securityHeaders());
      checkPlace(request, web.site.settings.current);
    });

    const jobs = new Jobs(web);
    scope.addHook("onClose", () => jobs.settled());
    const router = routerFor(scope, web);
    assetRoutes(scope);
    for (const addRoutes of PAGES) addRoutes(router, jobs);
    router.editor.get("/", (visit) => visit.redirect("/admin"));
    router.editor.get("/*", () => throwNotFound("there is no admin page at this address."));
  });
}
