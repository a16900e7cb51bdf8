import type { FastifyInstance, FastifyRequest } from "fastify";
import { isFuture } from "../../../plugin/core/index.ts";
import { sitePathOfNode } from "../../../plugin/format/index.ts";
import { cleanNodeInput, ignoredKeysWarning } from "../../../plugin/hosts/index.ts";
import { type Node, OffprintError, type Problem } from "../../../plugin/index.ts";
import { listNodeIds, type SavedNode, updateSearchIndex, type WithProblems } from "../../content/index.ts";
import type { Site } from "../../features/index.ts";
import { withArchiveFileNames } from "../../features/mirror/index.ts";
import { throwNotFound } from "../errors.ts";
import { idParameter, jsonBody, pagedResponse, queryParameters } from "./request.ts";

type OptionalWarning = string | false | undefined;

export function warningsField(problems: Problem[], ...more: OptionalWarning[]): { warnings?: string[] } {
  const warnings = [
    ...problems.map(({ item, message }) => `${item}: ${message}`),
    ...more.filter((text) => typeof text === "string"),
  ];
  return warnings.length > 0 ? { warnings } : {};
}

/** A warning for a client that has put its content in `html`, in place of `body`. */
function ignoredHtml(sent: Record<string, unknown>, html: string, body = ""): string | false {
  const isOnlyChange = (sent.html ?? html) !== html && (sent.body ?? body) === body;
  return isOnlyChange && '"html" is made from "body", so it was left out. Send the content as "body".';
}

/** A warning for a client whose node is public sooner or later than it may think. */
function timingWarning(sent: Record<string, unknown>, { status, created, publishAt }: Node): OptionalWarning {
  if (publishAt && sent.status === "published")
    return `"publishAt" is in the future, so the node is a draft until then. To publish it now, set "publishAt" to null.`;
  const isEarly = status === "published" && isFuture(created) && (sent.created ?? sent.status) !== undefined;
  return (
    isEarly && `"created" is in the future, but the node is public now. To publish it then, set "publishAt".`
  );
}

/** Saves the keys of a request body to a node. A client may send back the whole node that it got from the API. */
export function patchNode({ nodes }: Site, node: Node, body: Record<string, unknown>) {
  const { revision, modified, managedBy, id: _id, ...input } = body;
  return nodes.save(
    {
      ...input,
      uuid: node.uuid,
      modified: modified === node.modified ? undefined : modified,
      managedBy: managedBy === null ? null : undefined,
    },
    { expectRevision: cleanNodeInput({ revision }).revision },
  );
}

export function nodeApiRoutes(api: FastifyInstance, site: Site): void {
  const { db, nodes } = site;
  const find = async (request: FastifyRequest, { trashed = false } = {}): Promise<Node> => {
    const node = (await nodes.get(idParameter(request))) ?? throwNotFound("there is no node with that id.");
    if (trashed || !node.trashed) return node;
    return throwNotFound(
      `node ${node.id} is in the trash. POST to /api/nodes/${node.id}/untrash brings it back.`,
    );
  };
  // Loaded again, because writing the file may have merged an outside edit into the node.
  const savedResponse = async (
    { node, dropped, problems }: WithProblems<SavedNode>,
    ...remarks: OptionalWarning[]
  ) => {
    const [shown] = await withArchiveFileNames(site, await nodes.byIds([node.id]));
    const filtered = dropped.length > 0 && `the filter dropped ${dropped.join(", ")}.`;
    return { ...shown, ...warningsField(problems, filtered, ...remarks) };
  };

  api.get("/api/nodes", (request) => {
    const query = queryParameters(request);
    const [words, tag] = [query.get("q") ?? undefined, query.get("term") ?? undefined];
    const { type, status } = cleanNodeInput({ type: query.get("type"), status: query.get("status") });
    const term = tag === undefined ? undefined : { vocabulary: query.get("vocabulary") ?? "tags", name: tag };
    const filter = { type, status, words, term, trashed: query.get("trashed") === "true" };
    return pagedResponse(request, "id", async (page) => {
      if (words !== undefined) await updateSearchIndex(db);
      return withArchiveFileNames(
        site,
        await nodes.byIds(await listNodeIds(db, filter, { ...page, order: "id" })),
      );
    });
  });

  api.post("/api/nodes", async (request, reply) => {
    const { revision: _revision, managedBy: _managedBy, ...input } = jsonBody(request);
    const saved = await db.transaction(async () => {
      const { uuid } = cleanNodeInput({ uuid: input.uuid });
      const [other] = await nodes.byUuids(uuid ? [uuid] : []);
      if (other)
        throw new OffprintError(
          "exists",
          `node ${other.id} has that uuid. Change it with PATCH, or leave "uuid" out.`,
        );
      return nodes.save(input);
    });
    return reply
      .code(201)
      .header("location", `/api/nodes/${saved.node.id}`)
      .send(
        await savedResponse(
          saved,
          ignoredKeysWarning(input),
          ignoredHtml(input, ""),
          timingWarning(input, saved.node),
        ),
      );
  });

  api.get("/api/nodes/:id", async (request) => {
    const node = await find(request);
    await nodes.hooks.viewing(sitePathOfNode(node), node);
    return (await withArchiveFileNames(site, [await find(request)]))[0];
  });

  api.patch("/api/nodes/:id", async (request) => {
    const body = jsonBody(request);
    const [before, saved] = await db.transaction(async () => {
      const node = await find(request);
      return [node, await patchNode(site, node, body)] as const;
    });
    return savedResponse(
      saved,
      ignoredKeysWarning(body),
      ignoredHtml(body, before.html, before.body),
      timingWarning(body, saved.node),
    );
  });

  api.delete("/api/nodes/:id", async (request, reply) => {
    const { problems } = await nodes.trash([(await find(request)).id]);
    return problems.length > 0 ? warningsField(problems) : reply.code(204).send();
  });

  api.post("/api/nodes/:id/untrash", async (request) => {
    const node = await find(request, { trashed: true });
    const saved = await nodes.untrash(node);
    const { alias } = saved.node;
    const renamed = `another node has taken "${node.alias}", so its alias is now "${alias}".`;
    return savedResponse(saved, alias !== node.alias && renamed);
  });

  api.get("/api/nodes/:id/revisions", async (request) => {
    const node = await find(request, { trashed: true });
    return pagedResponse(request, "revision", ({ after, limit }) =>
      nodes.revisions(node, { before: after, limit }),
    );
  });
}
