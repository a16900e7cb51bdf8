import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { ghostAdapter } from "../../../../plugin/hosts/ghost/index.ts";

const SECRET = `${"a".repeat(24)}:${"b".repeat(64)}`;
const listOf = (name, items, total = items.length) => ({ [name]: items, meta: { pagination: { total } } });
const post = (id, html = "") => ({
  id,
  slug: id,
  title: id,
  html,
  status: "published",
  visibility: "public",
});

/** A stand-in for faults that a real Ghost cannot be made to show. `answers` gives a body, or [status, body, headers]. */
async function faultyGhost(answers) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    const name = request.url.replace("/ghost/api/admin/", "").replace(/\/(?:\?.*)?$/, "");
    const usual = { site: { site: { url, version: "5" } }, settings: { settings: [] } }[name];
    const answer = answers[name]?.(request, url) ?? usual ?? listOf(name, []);
    const [status, body, headers] = Array.isArray(answer) ? answer : [200, answer];
    response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const problems = [];
  async function pull(known = new Map(), secret = SECRET) {
    const ghost = ghostAdapter.open({
      url,
      secret,
      prefix: "",
      uploads: { safePath: (path) => path, url: (path) => `/files/${path}`, find() {}, async store() {} },
      notes: { get() {}, async set() {} },
      onProgress() {},
      onProblem: (problem) => problems.push(problem),
    });
    await ghost.check();
    const posts = [];
    for await (const batch of ghost.list(known)) posts.push(...batch);
    return posts;
  }
  return { url, requests, problems, pull };
}

test.each([
  [
    "a page with status 200",
    [200, "<html>Back soon</html>"],
    /answered 200 with something that is not Ghost's/,
  ],
  ["an error of a proxy", [502, "Bad gateway"], /answered 502 .* try again when the site is up/],
  ["a list that ends early", listOf("posts", [], 3), /list of posts was cut off/],
  ["a list that ignores the filter", listOf("posts", [post("a1")], 3), /list of posts was cut off/],
  ["a list with no total", { posts: [] }, /list of posts was cut off/],
])("%s is an error, and never an empty site", async (_name, answer, message) => {
  const { pull } = await faultyGhost({ posts: () => answer });
  await expect(pull()).rejects.toMatchObject({
    code: "remote-unavailable",
    message: expect.stringMatching(message),
  });
});

test("a Content API key is refused before any request, with where to find the right one", async () => {
  const { pull, requests } = await faultyGhost({});
  await expect(pull(new Map(), "c".repeat(26))).rejects.toThrow(
    /not a key of the form id:secret.*Integrations/,
  );
  expect(requests).toEqual([]);
});

test("the token is dated by Ghost's clock", async () => {
  const date = "Tue, 01 Jan 2030 00:00:00 GMT";
  const { pull, requests } = await faultyGhost({ site: (_, url) => [200, { site: { url } }, { date }] });
  await pull();
  const [site, settings] = requests.map(({ headers }) => headers.authorization);
  const { iat, exp } = JSON.parse(Buffer.from(settings.split(".")[1], "base64url").toString());
  expect(site).toBeUndefined();
  expect(iat).toBeGreaterThan(Date.parse(date) / 1000 - 60);
  expect(exp).toBeGreaterThan(Date.parse(date) / 1000);
});

test("a picture that cannot be fetched keeps its link, is reported once, and comes when it is back", async () => {
  let picture = [200, "<html>Back soon</html>", { "content-type": "text/html" }];
  const { pull, problems, url, requests } = await faultyGhost({
    posts: (_, site) => listOf("posts", [post("a1", `<img src="${site}/content/images/a.png" alt="">`)]),
    "/content/images/a.png": () => picture,
  });
  const [first] = await pull();
  expect(first.content.body).toContain(`src="${url}/content/images/a.png"`);
  const known = new Map([[first.key, first.hash]]);
  await pull(known);
  expect(problems).toMatchObject([{ message: expect.stringContaining("a page, not the file") }]);

  picture = [200, "PNG"];
  const [second] = await pull(known);
  expect(second.content.body).toContain('src="/files/127.0.0.1/images/a.png"');
  expect(requests.findLast((request) => request.url.endsWith(".png")).headers.authorization).toBeUndefined();
});

test("detection takes the address of the admin pages too, and knows another program's JSON", async () => {
  const { url } = await faultyGhost({});
  expect(await ghostAdapter.detect(`${url}/ghost/#/dashboard`, {})).toBe(url);
  const other = await faultyGhost({ site: () => ({ name: "Something else" }) });
  expect(await ghostAdapter.detect(other.url, {})).toBeUndefined();
});
