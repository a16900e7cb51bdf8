import type { FastifyInstance } from "fastify";
import type { Web } from "../../features/index.ts";

/** Needs no token: it describes Offprint, and says nothing of the site. */
export async function serveOpenApi(app: FastifyInstance, _web: Web): Promise<void> {
  app.get("/api/openapi.json", async () => (await import("./openapi/document.ts")).document);
}
