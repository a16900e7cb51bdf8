import cookie from "@fastify/cookie";
import csrf from "@fastify/csrf-protection";
import multipart from "@fastify/multipart";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { LIMITS } from "../../../plugin/core/index.ts";
import type { ServerContext } from "../../features/index.ts";
import { throwNotFound } from "../errors.ts";
import { parseUrlEncoded } from "./admin-request.ts";
import { assetRoutes } from "./assets.ts";
import { checkRequestOrigin, securityHeaders } from "./guards.ts";
import { acceptImportUploads } from "./import-upload-parts.ts";
import { JobRunner } from "./jobs.ts";
import { archiveRoutes } from "./pages/archive.ts";
import { archiveOperationRoutes } from "./pages/archive-operations.ts";
import { rebuildRoutes } from "./pages/build.ts";
import { conflictRoutes } from "./pages/conflicts.ts";
import { connectionRoutes } from "./pages/connections.ts";
import { contentListRoutes } from "./pages/content.ts";
import { editorScriptRoutes } from "./pages/editor-requests.ts";
import { importRoutes } from "./pages/import.ts";
import { jobRoutes } from "./pages/job.ts";
import { loginRoutes } from "./pages/login.ts";
import { mediaRoutes } from "./pages/media.ts";
import { mediaRequestRoutes } from "./pages/media-requests.ts";
import { mediaTrashRoutes } from "./pages/media-trash.ts";
import { menuRoutes } from "./pages/menu.ts";
import { nodeEditorRoutes } from "./pages/node.ts";
import { purgeRoutes } from "./pages/purge.ts";
import { revisionRoutes } from "./pages/revisions.ts";
import { settingsRoutes } from "./pages/settings.ts";
import { userRoutes } from "./pages/users.ts";
import { createAdminRouter } from "./router.ts";

const PAGES = [
  loginRoutes,
  contentListRoutes,
  nodeEditorRoutes,
  editorScriptRoutes,
  mediaRoutes,
  mediaRequestRoutes,
  mediaTrashRoutes,
  revisionRoutes,
  purgeRoutes,
  conflictRoutes,
  archiveRoutes,
  archiveOperationRoutes,
  connectionRoutes,
  importRoutes,
  rebuildRoutes,
  jobRoutes,
  settingsRoutes,
  menuRoutes,
  userRoutes,
];

function tokenOf({ body, headers }: FastifyRequest): string | undefined {
  const token = headers["x-csrf-token"] ?? (body instanceof URLSearchParams ? body.get("_csrf") : undefined);
  return typeof token === "string" ? token : undefined;
}

export async function serveAdmin(app: FastifyInstance, web: ServerContext): Promise<void> {
  await app.register(async (scope) => {
    await scope.register(cookie);
    await scope.register(csrf, { cookieKey: "offprint-csrf", getToken: tokenOf, logLevel: "debug" });
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser(
      "application/x-www-form-urlencoded",
      { parseAs: "string" },
      async (_request: FastifyRequest, body: string) => parseUrlEncoded(body),
    );
    // One byte over the limit, so that the upload store refuses a large file instead of saving a truncated one.
    await scope.register(multipart, { limits: { fileSize: LIMITS.uploadBytes + 1, files: 1 } });
    scope.addHook("onRequest", async (request, reply) => {
      reply.headers(securityHeaders());
      checkRequestOrigin(request, web.site.settings.current);
    });

    acceptImportUploads(scope, web);

    const jobs = new JobRunner(web);
    scope.addHook("onClose", () => jobs.waitForAll());
    const router = createAdminRouter(scope, web);
    assetRoutes(scope);
    for (const addRoutes of PAGES) addRoutes(router, jobs);
    router.editor.get("/", (req) => req.redirect("/admin"));
    router.editor.get("/*", () => throwNotFound("there is no admin page at this address."));
  });
}
