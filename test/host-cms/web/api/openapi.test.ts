import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { Validator } from "@seriousme/openapi-schema-validator";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { createServer } from "../../../../host-cms/web/server.ts";
import { testSite } from "../../../support/site.ts";
import { ghostPost, hookSettings, SECRET, signed } from "../../features/webhooks/senders.ts";

async function described() {
  const site = await testSite({ ...hookSettings("ghost"), port: 0 });
  Object.assign(site.site.env, { OFFPRINT_API_TOKEN: "token", HOOK_SECRET: SECRET });
  const routes = [];
  const listen = ({ fastify }) =>
    fastify.addHook(
      "onRoute",
      ({ method, url }) => void routes.push(`${method} ${url.replace(/:(\w+)/g, "{$1}")}`),
    );
  subscribe("fastify.initialization", listen);
  const server = await createServer(site.site, site.site).finally(() =>
    unsubscribe("fastify.initialization", listen),
  );
  onTestFinished(() => server.close());
  const document = (await server.app.inject("/api/openapi.json")).json();
  const operations = Object.entries(document.paths).flatMap(([path, { parameters, ...methods }]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  );
  return { site, app: server.app, routes, document, operations: operations.sort() };
}

/** The schema with references followed, and with no keys allowed but those that it names. */
function closed(schema, { schemas }) {
  return JSON.parse(JSON.stringify(schema), (_, value) => {
    if (value?.$ref) return closed(schemas[value.$ref.split("/").at(-1)], { schemas });
    return value?.properties ? { ...value, additionalProperties: false } : value;
  });
}

test("the description is valid OpenAPI, and has exactly the server's routes", async () => {
  const { routes, document, operations } = await described();
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  expect(routes.filter((route) => /^(?!HEAD)\w+ \/(?:api|hooks|healthz)/.test(route)).sort()).toEqual(
    operations,
  );
});

test("every operation takes and gives what is described", async () => {
  const { site, app, document, operations } = await described();
  const called = new Set();
  const fits = (value, { content }) =>
    z.fromJSONSchema(closed(content["application/json"].schema, document.components)).parse(value);
  const call = async (operation, status, { body, headers, query, id = 1 } = {}) => {
    const [method, path] = operation.split(" ");
    const { requestBody, responses, parameters } = document.paths[path][method.toLowerCase()];
    const url = path.replace("{id}", id).replace("{name}", "blog");
    const response = await app.inject({
      method,
      url,
      body,
      query,
      headers: { authorization: "Bearer token", ...headers },
    });
    expect(response.statusCode, operation).toBe(status);
    for (const name of Object.keys(query ?? {})) expect(parameters.map((one) => one.name)).toContain(name);
    if (typeof body === "object" && status < 400) fits(body, requestBody);
    const answer = status < 400 ? responses[status] : (responses[status] ?? responses.default);
    if (answer.content) fits(response.json(), answer);
    else expect(response.body).toBe("");
    called.add(operation);
    return answer.content && response.json();
  };

  const body = {
    title: "A",
    alias: "a",
    body: "<p>one</p><script></script>",
    terms: { tags: ["x"] },
    fields: { n: 1 },
  };
  expect((await call("POST /api/nodes", 201, { body })).warnings).toHaveLength(1);
  await call("POST /api/nodes", 409, { body });
  await call("POST /api/nodes", 400, { body: {} });
  await call("GET /api/nodes/{id}", 200);
  await call("GET /api/nodes/{id}", 404, { id: 9 });
  await call("GET /api/nodes", 401, { headers: { authorization: "" } });
  const query = { type: "page", status: "published", term: "x", vocabulary: "tags", q: "one", limit: "1" };
  expect((await call("GET /api/nodes", 200, { query })).items).toHaveLength(1);
  site.edit("a.htm", "<p>one", "<p>file");
  await call("PATCH /api/nodes/{id}", 200, { body: { body: "<p>cms</p>", revision: 1 } });
  await call("PATCH /api/nodes/{id}", 409, { body: { revision: 1 } });
  await call("GET /api/nodes/{id}/revisions", 200, { query: { limit: "2", after: "9" } });
  expect((await call("GET /api/conflicts", 200)).items).toHaveLength(1);
  await call("GET /api/conflicts/{id}", 200);
  await call("POST /api/conflicts/{id}/resolve", 200, { body: { keep: "file" } });
  await call("DELETE /api/nodes/{id}", 204);
  expect((await call("GET /api/nodes", 200, { query: { trashed: "true" } })).items).toHaveLength(1);
  await call("POST /api/nodes/{id}/untrash", 200);
  const { confirmation } = await call("GET /api/nodes/{id}/purge", 200);
  await call("POST /api/nodes/{id}/purge", 400, { body: {} });
  await call("POST /api/nodes/{id}/purge", 409, { body: { confirm: "outdated" } });
  await call("POST /api/nodes/{id}/purge", 200, { body: { confirm: confirmation } });
  await call("GET /api/nodes/{id}/purge", 404);
  await site.nodes.trash([(await site.create("b")).id]);
  expect((await call("GET /api/trash/purge", 200)).nodes).toHaveLength(1);
  await call("POST /api/trash/purge", 200, { body: { confirm: true } });
  expect(await site.nodes.byIds([1, 2])).toEqual([]);
  await call("POST /api/files", 201, {
    headers: { "content-type": "multipart/form-data; boundary=b" },
    body: '--b\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\ntext\r\n--b--\r\n',
  });
  await call("POST /hooks/{name}", 200, signed(ghostPost(1)));
  await call("GET /healthz", 503);
  await call("GET /api/openapi.json", 200);
  expect([...called].sort()).toEqual(operations);
});
