import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../../support/folders.ts";
import { startServer } from "../../../support/server.ts";

const TEAM = { title: "Our team", alias: "about/team", body: "<p>a</p>" };

async function apiServer() {
  const dir = tempFolder();
  return { ...(await startServer(dir)), file: (path) => readFileSync(join(dir, "archive", path), "utf8") };
}

test("a new node is on disk when the answer comes", async () => {
  const { api, file } = await apiServer();
  const created = await api("POST", "/nodes", TEAM);
  expect(created).toMatchObject({
    status: 201,
    body: { id: 1, revision: 1, html: "<p>a</p>", file: "about/team.htm" },
  });
  expect(file("about/team.htm")).toContain("<p>a</p>");
  expect((await api("GET", "/nodes/1")).body).toEqual(created.body);
});

test("a change is filtered, written and kept as a revision, and an outdated one is refused", async () => {
  const { api, file } = await apiServer();
  const created = await api("POST", "/nodes", TEAM);
  const patched = await api("PATCH", "/nodes/1", { ...created.body, body: "<p>b<script>c</script></p>" });
  expect(patched.body).toMatchObject({
    revision: 2,
    html: "<p>b</p>",
    warnings: [expect.stringContaining("script")],
  });
  expect(file("about/team.htm")).toContain("<p>b</p>");
  expect((await api("PATCH", "/nodes/1", { title: "Late", revision: 1 })).status).toBe(409);
  expect((await api("GET", "/nodes/1/revisions")).body.items).toMatchObject([
    { revision: 2 },
    { title: "Our team", body: "<p>a</p>" },
  ]);
});

test("the list comes in pages", async () => {
  const { api } = await apiServer();
  await api("POST", "/nodes", TEAM);
  for (const title of ["B", "C"]) await api("POST", "/nodes", { title });
  const first = (await api("GET", "/nodes?limit=2")).body;
  const second = (await api("GET", first.next.replace("/api", ""))).body;
  expect([first.items.length, second.items[0].file, second.next]).toEqual([2, "node/3.htm", null]);
});

test("a node goes to the trash and comes back", async () => {
  const { api } = await apiServer();
  await api("POST", "/nodes", TEAM);
  expect([(await api("DELETE", "/nodes/1")).status, (await api("GET", "/nodes/1")).status]).toEqual([
    204, 404,
  ]);
  expect((await api("POST", "/nodes/1/untrash")).body.file).toBe("about/team.htm");
});

test("bad input is refused", async () => {
  const { api } = await apiServer();
  await api("POST", "/nodes", TEAM);
  const refusals = [
    {},
    [],
    { title: "A", alias: "../up" },
    { title: "A", created: "03/04/2005" },
    { title: "A", alias: "about/team" },
    { title: "A", body: "x".repeat(41 * 2 ** 20) },
  ];
  const statuses = [];
  for (const body of refusals.slice(0, -1)) statuses.push((await api("POST", "/nodes", body)).status);
  expect(statuses).toEqual([400, 400, 400, 400, 409]);
  expect((await api("POST", "/nodes", refusals.at(-1))).body.message).toContain("larger than 40 MB");
});

test("content sent as html gets a warning", async () => {
  const { api } = await startServer(tempFolder());
  const warnings = async (...request) => (await api(...request)).body.warnings;
  const { body: node } = await api("POST", "/nodes", { title: "A", alias: "a", body: "<p>old</p>" });
  expect(await warnings("PATCH", "/nodes/1", { html: "<p>new</p>" })).toEqual([
    expect.stringContaining('as "body"'),
  ]);
  expect(await warnings("PATCH", "/nodes/1", { ...node, body: "<p>new</p>" })).toBeUndefined();
});

test("a node that comes back to a taken alias gets another, with a warning", async () => {
  const { api } = await apiServer();
  const warnings = async (...request) => (await api(...request)).body.warnings;
  await api("POST", "/nodes", { title: "A", alias: "a" });
  await api("DELETE", "/nodes/1");
  await api("POST", "/nodes", { title: "B", alias: "a" });
  expect(await warnings("POST", "/nodes/1/untrash")).toEqual([expect.stringContaining('now "a-2"')]);
});

test("an alias that is the stylesheet's, or a whole URL, is refused", async () => {
  const { api } = await apiServer();
  for (const alias of ["offprint.css", "https://example.org/a"])
    expect((await api("POST", "/nodes", { title: "C", alias })).body.error, alias).toBe("bad-alias");
});
