// A WordPress in this process, for tests that need many runs or faults. It has what Offprint uses of the REST API.
// test/plugin/hosts/wordpress/rest-behaviour.test.ts holds it to the real one.
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { restClient } from "./rest.ts";
import { RestError, USERS } from "./stand-in/common.ts";
import { route } from "./stand-in/routes.ts";

const emptyState = () => ({
  lastId: 3,
  posts: new Map(),
  revisions: [],
  terms: [
    { id: 1, taxonomy: "category", name: "Uncategorized", slug: "uncategorized", parent: 0, description: "" },
  ],
  media: [],
  files: new Map(),
  comments: [],
  settings: {
    title: "Test site",
    description: "",
    language: "en_US",
    timezone: "",
    show_on_front: "posts",
    page_on_front: 0,
    page_for_posts: 0,
  },
});

/** Keeps the keys that `_fields` names. As in WordPress, `content.raw` keeps a part of `content`. */
function pick(item, names) {
  const kept = {};
  for (const [key, part] of names.map((name) => name.split("."))) {
    // A comment's text is made only if it is asked for whole.
    if (part && "author_name" in item) continue;
    if (key in item) kept[key] = part ? { ...kept[key], [part]: item[key][part] } : item[key];
  }
  return kept;
}

async function formOf(body, headers) {
  const { file, ...values } = Object.fromEntries(await new Response(body, { headers }).formData());
  return { ...values, name: file.name, bytes: Buffer.from(await file.arrayBuffer()) };
}

function answer(site, request) {
  const { path, query, route: restRoute } = request;
  if (restRoute === null) {
    const file = site.state.files.get(path);
    if (file) return { status: 200, headers: { "content-type": "application/octet-stream" }, body: file };
    return {
      status: path === "/" ? 200 : 404,
      headers: { "content-type": "text/html" },
      body: "<html></html>",
    };
  }
  const headers = { "content-type": "application/json; charset=UTF-8" };
  try {
    const { status = 200, json, headers: more } = route(site, request);
    const names = query.get("_fields")?.split(",");
    const shown = !names
      ? json
      : Array.isArray(json)
        ? json.map((item) => pick(item, names))
        : pick(json, names);
    return { status, headers: { ...headers, ...more }, body: JSON.stringify(shown) };
  } catch (error) {
    if (!(error instanceof RestError)) throw error;
    const { code, message, data } = error;
    return { status: data.status, headers, body: JSON.stringify({ code, message, data }) };
  }
}

/**
 * Like `startWordPress` of real.ts, without the corpus, `php` and `sql`. It also has:
 *
 * - `requests`: every request so far, as `{ method, route, path, query, json, user }`. `route` is null for a file.
 * - `intercept`: set it to `async (request, proceed) => answer`. `proceed()` carries the request out and gives
 *   `{ status, headers, body }`. Returning "drop" cuts the connection. `rest` and `all` are not intercepted.
 * - `state`: the data, such as `state.posts`, a map by id.
 */
export async function startStandIn({ port = 0 } = {}) {
  const users = Object.fromEntries(USERS.map(({ name }) => [name, `password-of-${name}`]));
  const server = createServer(async (incoming, response) => {
    const { pathname, searchParams: query } = new URL(incoming.url, site.url);
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const { headers } = incoming;
    const request = {
      method: query.get("_method") ?? incoming.method,
      path: decodeURIComponent(pathname),
      route: query.get("rest_route") ?? /^\/wp-json(\/.*)/.exec(pathname)?.[1] ?? null,
      query,
      headers,
      body,
      json: headers["content-type"]?.includes("json") ? JSON.parse(body) : undefined,
      form: headers["content-type"]?.includes("multipart") ? await formOf(body, headers) : undefined,
      // A wrong password is no error: the request is a visitor's.
      user: USERS.find(({ name }) => headers.authorization === `Basic ${btoa(`${name}:${users[name]}`)}`),
    };
    const isOffprint = headers["user-agent"] === "Offprint";
    if (isOffprint) site.requests.push(request);
    const proceed = () => answer(site, request);
    const reply = isOffprint && site.intercept ? await site.intercept(request, proceed) : proceed();
    if (reply === "drop") response.destroy();
    else response.writeHead(reply.status, reply.headers).end(reply.body);
  }).listen(port, "127.0.0.1");
  await once(server, "listening");

  const url = `http://127.0.0.1:${server.address().port}`;
  let saved = emptyState();
  const site = {
    url,
    user: "admin",
    password: users.admin,
    users,
    ...restClient(url, users),
    state: emptyState(),
    requests: [],
    intercept: undefined,
    async save() {
      saved = structuredClone(site.state);
    },
    async reset() {
      Object.assign(site, { state: structuredClone(saved), requests: [], intercept: undefined });
    },
    async stop() {
      server.close().closeAllConnections();
    },
  };
  return site;
}
