import type { FastifyInstance, FastifyRequest } from "fastify";
import { type Conflict, OffprintError } from "../../../plugin/index.ts";
import type { Site } from "../../features/index.ts";
import { requireMirror } from "../../features/mirror/index.ts";
import { throwBadInput, throwNotFound } from "../errors.ts";
import { patchNode, warningsField } from "./nodes.ts";
import { idParameter, jsonBody, pagedResponse } from "./request.ts";

export function conflictApiRoutes(api: FastifyInstance, site: Site): void {
  const find = async (request: FastifyRequest): Promise<Conflict> =>
    (await site.offprint?.conflict(idParameter(request))) ??
    throwNotFound("there is no conflict with that id.");

  api.get("/api/conflicts", (request) =>
    pagedResponse(request, "id", async (page) => (await site.offprint?.conflicts(page)) ?? []),
  );
  api.get("/api/conflicts/:id", find);

  api.post("/api/conflicts/:id/resolve", async (request) => {
    const { id, nodeId, resolved } = await find(request);
    const { keep, node: merged } = jsonBody(request);
    const isMerged = keep === undefined && typeof merged === "object" && merged !== null;
    const side = keep === "cms" || keep === "file" ? keep : "current";
    if (!isMerged && keep !== side)
      throwBadInput('send {"keep": "cms"}, "file" or "current", or {"node": {…}} with a merged version.');
    const node = isMerged && !resolved ? await site.nodes.get(nodeId) : undefined;
    if (node?.trashed)
      throw new OffprintError(
        "read-only",
        `node ${node.id} is in the trash. Bring it back first, or keep "current".`,
      );
    const saved = node && (await patchNode(site, node, { ...(merged as object) }));
    const { conflict, problems } = await requireMirror(site).resolveConflict(id, side);
    return { ...conflict, ...warningsField([...(saved?.problems ?? []), ...problems]) };
  });
}
