import type { FastifyInstance, FastifyRequest } from "fastify";
import { isObject } from "../../../plugin/core/index.ts";
import type { Site } from "../../features/index.ts";
import { planPurge, purgeNodes, trashedNodeIds } from "../../features/purge/index.ts";
import { throwBadInput } from "../errors.ts";
import { warningsField } from "./nodes.ts";
import { idParameter } from "./request.ts";

const UNCONFIRMED =
  'this cannot be undone. GET this address to see what goes, and then send {"confirm": …} with the "confirmation" from that answer, or with true.';

export function purgeApiRoutes(api: FastifyInstance, site: Site): void {
  const add = (path: string, idsOf: (request: FastifyRequest) => Promise<number[]> | number[]): void => {
    api.get(path, async (request) => planPurge(site, await idsOf(request)));
    api.post(path, async (request) => {
      const confirm = isObject(request.body) ? request.body.confirm : undefined;
      if (confirm !== true && typeof confirm !== "string") throwBadInput(UNCONFIRMED);
      const confirmation = confirm === true ? undefined : confirm;
      const { problems, ...plan } = await purgeNodes(site, await idsOf(request), confirmation);
      return { ...plan, ...warningsField(problems, ...plan.warnings) };
    });
  };
  add("/api/nodes/:id/purge", (request) => [idParameter(request)]);
  add("/api/trash/purge", () => trashedNodeIds(site));
}
