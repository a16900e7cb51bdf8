import { once } from "node:events";
import { createServer } from "node:http";
import { isIP } from "node:net";
import { onTestFinished } from "vitest";

/** A server on loopback. A route is the bytes of a picture, or a function that answers. */
export async function oldServer(routes) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    const route = routes[request.url];
    if (typeof route === "function") return route(response);
    response.writeHead(route === undefined ? 404 : 200, { "content-type": "image/png" }).end(route);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const { port } = server.address();
  return { port, requests, routes, at: (host = "old.test") => `http://${host}:${port}` };
}

/** A resolver that knows only loopback, so that no test can reach another machine even if the guard fails. */
export function loopbackResolver(addresses = {}) {
  const lookup = (name, _options, done) => {
    lookup.asked.push(name);
    const all = (addresses[name] ?? ["127.0.0.1"]).map((address) => ({ address, family: isIP(address) }));
    setImmediate(done, null, all);
  };
  lookup.asked = [];
  return lookup;
}

export const redirectTo = (location) => (response) => response.writeHead(302, { location }).end();
export const answerAs = (type, body) => (response) =>
  response.writeHead(200, { "content-type": type }).end(body);
export const codesOf = (problems) => problems.map(({ item, code }) => `${item.replace(/.*\//, "")} ${code}`);
