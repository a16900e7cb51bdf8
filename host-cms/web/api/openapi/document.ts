import { STATUSES } from "../../../../plugin/core/index.ts";
import { VERSION } from "../../../settings/index.ts";
import { apiSchemas, jsonSchemaBuilders } from "./schemas.ts";

type Schema = Record<string, unknown>;

const { ref, text, count, choice, object } = jsonSchemaBuilders;
const json = (schema: Schema): Schema => ({ content: { "application/json": { schema } } });
const takes = (name: string): Schema => ({ requestBody: { required: true, ...json(ref(name)) } });
const gives = (name: string, description: string): Schema => ({ description, ...json(ref(name)) });
const bearer = (description: string): Schema => ({ type: "http", scheme: "bearer", description });
const inPath = (name: string, schema: Schema): Schema[] => [{ name, in: "path", required: true, schema }];

function operation(operationId: string, summary: string, responses: Schema, more: Schema = {}): Schema {
  const refused = gives("Error", "400: bad input. 401: no valid secret. 404: not found. 503: no database.");
  return { operationId, summary, ...more, responses: { ...responses, default: refused } };
}

function listOperation(operationId: string, summary: string, schemaName: string, filters = {}): Schema {
  const paging = { limit: count("Default: 50. At most 500."), after: count("As in the last page's `next`.") };
  const all = Object.entries({ ...filters, ...paging });
  const parameters = all.map(([name, schema]) => ({ name, in: "query", schema }));
  return operation(operationId, summary, { 200: gives(schemaName, "One page.") }, { parameters });
}

function purgeOperations(name: string, what: string): Schema {
  const responses = {
    200: gives("PurgePlan", "Deleted. This is what went."),
    409: gives("Error", "The confirmation is out of date, or the node is served in place."),
  };
  return {
    get: operation(`plan${name}Purge`, `List what goes if ${what} is deleted for good`, {
      200: gives("PurgePlan", "Nothing is changed."),
    }),
    post: operation(`purge${name}`, `Delete ${what} for good`, responses, takes("PurgeConfirmation")),
  };
}

const parameters = inPath("id", count());
const saved = gives("Node", "Saved. Its file is on disk, or `warnings` says why not.");
const clash = gives("Error", "The alias or uuid is taken, the revision is outdated, or the node is one-way.");
const filters = {
  type: text(),
  status: choice(STATUSES),
  term: text("A term's name."),
  vocabulary: text("The vocabulary of `term`. Default: tags."),
  q: text("Words to search for."),
  trashed: { type: "boolean", description: "True lists the trash." },
};
const file = object({ file: { type: "string", contentMediaType: "application/octet-stream" } });

const paths = {
  "/api/nodes": {
    get: listOperation("listNodes", "List nodes by id", "Nodes", filters),
    post: operation("createNode", "Create a node", { 201: saved, 409: clash }, takes("NewNode")),
  },
  "/api/nodes/{id}": {
    parameters,
    get: operation("getNode", "Get a node", { 200: gives("Node", "The node.") }),
    patch: operation("updateNode", "Change the given keys", { 200: saved, 409: clash }, takes("NodeChanges")),
    delete: operation("trashNode", "Move a node to the trash", {
      200: gives("Warnings", "Done, but its file needs attention."),
      204: { description: "Done." },
    }),
  },
  "/api/nodes/{id}/untrash": {
    parameters,
    post: operation("untrashNode", "Bring a node back from the trash", { 200: saved }),
  },
  "/api/nodes/{id}/revisions": {
    parameters,
    get: listOperation("listRevisions", "List revisions, newest first", "Revisions"),
  },
  "/api/nodes/{id}/purge": { parameters, ...purgeOperations("Node", "a node") },
  "/api/trash/purge": purgeOperations("Trash", "every node in the trash"),
  "/api/conflicts": {
    get: listOperation("listConflicts", "List open conflicts, oldest first", "Conflicts"),
  },
  "/api/conflicts/{id}": {
    parameters,
    get: operation("getConflict", "Get a conflict", { 200: gives("Conflict", "The conflict.") }),
  },
  "/api/conflicts/{id}/resolve": {
    parameters,
    post: operation(
      "resolveConflict",
      "Keep one side, or a merged version",
      { 200: gives("Conflict", "Resolved."), 409: clash },
      takes("Resolution"),
    ),
  },
  "/api/files": {
    post: operation(
      "upload",
      "Upload a file",
      { 201: gives("Upload", "Stored.") },
      { requestBody: { required: true, content: { "multipart/form-data": { schema: file } } } },
    ),
  },
  "/api/openapi.json": {
    get: operation(
      "describe",
      "Get this description",
      { 200: { description: "OpenAPI 3.1.", ...json({}) } },
      { security: [] },
    ),
  },
  "/hooks/{name}": {
    parameters: inPath("name", text("A key of the `webhooks` setting.")),
    post: operation(
      "receiveWebhook",
      "Receive a change from blua.blue, Ghost or Strapi",
      { 200: gives("Receipt", "Stored, or ignored.") },
      {
        requestBody: { required: true, ...json({ type: "object" }) },
        security: [{ webhookSecret: [] }, { ghostSignature: [] }],
      },
    ),
  },
  "/healthz": {
    get: operation(
      "getHealth",
      "Report on the database and the archive",
      { 200: gives("Health", "Pages are served."), 503: gives("Health", "Starting, or down.") },
      { security: [] },
    ),
  },
};

export const openApiDocument = {
  openapi: "3.1.0",
  info: { title: "Offprint", version: VERSION, description: "Later releases may add keys to any answer." },
  security: [{ token: [] }],
  paths,
  components: {
    schemas: apiSchemas,
    securitySchemes: {
      token: bearer("The value of OFFPRINT_API_TOKEN."),
      webhookSecret: bearer("The value of the webhook's `secretEnv`."),
      ghostSignature: { type: "apiKey", in: "header", name: "X-Ghost-Signature" },
    },
  },
};
