import multipart from "@fastify/multipart";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { errorMessage, LIMITS } from "../../../plugin/core/index.ts";
import { decodeNonHtmlText } from "../../../plugin/html/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import type { StoredUpload } from "../../content/index.ts";
import type { ServerContext } from "../../features/index.ts";
import { throwBadInput } from "../errors.ts";
import { conflictApiRoutes } from "./conflicts.ts";
import { nodeApiRoutes, warningsField } from "./nodes.ts";
import { purgeApiRoutes } from "./purge.ts";
import { hasApiToken } from "./token.ts";

function authorise(request: FastifyRequest, env: NodeJS.ProcessEnv): void {
  if (hasApiToken(request, env)) return;
  const remedy = env.OFFPRINT_API_TOKEN
    ? 'send "Authorization: Bearer" with the value of OFFPRINT_API_TOKEN.'
    : "the API is closed. Start the server with OFFPRINT_API_TOKEN set to open it.";
  throw new OffprintError("unauthorised", remedy);
}

async function parseJson(_request: FastifyRequest, body: Buffer): Promise<unknown> {
  try {
    return body.length === 0 ? undefined : JSON.parse(decodeNonHtmlText(body).text);
  } catch (error) {
    throw new OffprintError("bad-json", `the request's body is not JSON: ${errorMessage(error)}.`);
  }
}

export async function serveApi(app: FastifyInstance, { site }: ServerContext): Promise<void> {
  // Needs no token: it describes Offprint, and says nothing about this site.
  app.get("/api/openapi.json", async () => (await import("./openapi/document.ts")).openApiDocument);
  await app.register(async (api) => {
    api.addHook("onRequest", async (request, reply) => {
      reply.header("cache-control", "no-store").header("www-authenticate", "Bearer");
      authorise(request, site.env);
      reply.removeHeader("www-authenticate");
    });
    // Parse every content type as JSON, since `curl -d` labels it a form. CSRF is no risk: browsers send no token.
    api.removeAllContentTypeParsers();
    api.addContentTypeParser("*", { parseAs: "buffer" }, parseJson);
    // One byte over the limit, so that the upload store refuses a large file instead of saving a truncated one.
    await api.register(multipart, { limits: { fileSize: LIMITS.uploadBytes + 1 } });

    nodeApiRoutes(api, site);
    purgeApiRoutes(api, site);
    conflictApiRoutes(api, site);
    api.post("/api/files", async (request, reply) => {
      let upload: StoredUpload | undefined;
      const others: string[] = [];
      for await (const { filename, file } of request.isMultipart() ? request.files() : []) {
        if (upload) {
          others.push(`${filename} was not stored. Send one file in each request.`);
          file.resume();
        } else upload = await site.uploads.add(filename, file);
      }
      if (!upload) throwBadInput("send one file as multipart/form-data, as curl -F file=@logo.png does.");
      const { path, url } = upload;
      return reply
        .code(201)
        .header("location", url)
        .send({ path, url, ...warningsField([], ...others) });
    });
  });
}
