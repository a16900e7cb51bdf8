import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { offprint } from "../../support/cli.ts";
import { put, tempFolder } from "../../support/folders.ts";
import { startServer, TOKEN } from "../../support/server.ts";

test("the API is closed without a token", async () => {
  const server = await startServer(tempFolder(), [], { env: { OFFPRINT_API_TOKEN: "" } });
  for (const authorization of ["", "Bearer ", `Bearer ${TOKEN}`])
    expect((await server.get("/api/nodes", { headers: { authorization } })).status).toBe(401);
});

test("nodes are created, listed, changed and deleted, and each answer finds its file on disk", async () => {
  const dir = tempFolder();
  const { api, get } = await startServer(dir);
  const file = (path) => readFileSync(join(dir, "archive", path), "utf8");
  expect((await get("/api/nodes", { headers: { authorization: "Bearer wrong" } })).status).toBe(401);

  const created = await api("POST", "/nodes", { title: "Our team", alias: "about/team", body: "<p>a</p>" });
  expect(created).toMatchObject({
    status: 201,
    body: { id: 1, revision: 1, html: "<p>a</p>", file: "about/team.htm" },
  });
  expect(file("about/team.htm")).toContain("<p>a</p>");
  expect((await api("GET", "/nodes/1")).body).toEqual(created.body);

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

  for (const title of ["B", "C"]) await api("POST", "/nodes", { title });
  const first = (await api("GET", "/nodes?limit=2")).body;
  const second = (await api("GET", first.next.replace("/api", ""))).body;
  expect([first.items.length, second.items[0].file, second.next]).toEqual([2, "node/3.htm", null]);

  expect([(await api("DELETE", "/nodes/1")).status, (await api("GET", "/nodes/1")).status]).toEqual([
    204, 404,
  ]);
  expect((await api("POST", "/nodes/1/untrash")).body.file).toBe("about/team.htm");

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

  const form = new FormData();
  form.set("file", new Blob(["<script>run()</script>"]), "../page.html");
  const upload = JSON.parse(
    (await get("/api/files", { method: "POST", body: form, headers: { authorization: `Bearer ${TOKEN}` } }))
      .text,
  );
  expect([upload.url, file("files/page.html")]).toEqual(["/files/page.html", "<script>run()</script>"]);
  expect((await get(upload.url)).headers.get("content-security-policy")).toContain("sandbox");
});

test("conflicts are listed and resolved by the API and the command line", async () => {
  const dir = tempFolder();
  const { api } = await startServer(dir, ["--mode", "aggressive"]);
  for (const alias of ["a", "b"]) {
    const { id } = (await api("POST", "/nodes", { title: "T", alias, body: "<p>base</p>" })).body;
    const buffer = readFileSync(join(dir, `archive/${alias}.htm`), "utf8");
    await api("PATCH", `/nodes/${id}`, { body: "<p>cms</p>" });
    put(dir, `archive/${alias}.htm`, buffer.replace("base", "file"));
    expect((await api("GET", `/nodes/${id}`)).body.html).toBe("<p>file</p>");
  }
  const versions = {
    base: { html: "<p>base</p>" },
    cms: { html: "<p>cms</p>" },
    file: { html: "<p>file</p>" },
  };
  expect((await api("GET", "/conflicts")).body.items).toMatchObject([{ id: 1, versions }, { id: 2 }]);
  expect(await offprint(dir, ["status"])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("conflict 2"),
  });
  expect((await offprint(dir, ["conflicts", "show", "2"])).stdout).toMatch(/base.*cms.*file/s);

  await api("POST", "/conflicts/1/resolve", { node: { body: "<p>both</p>" } });
  expect((await offprint(dir, ["conflicts", "resolve", "2", "--keep", "cms"])).code).toBe(0);
  expect((await api("GET", "/nodes")).body.items.map(({ html }) => html)).toEqual([
    "<p>both</p>",
    "<p>cms</p>",
  ]);
  expect([(await api("GET", "/conflicts")).body.items, (await offprint(dir, ["status"])).code]).toEqual([
    [],
    0,
  ]);
});

test("what a request asked for and did not get is in its warnings", async () => {
  const { api, get } = await startServer(tempFolder());
  const warnings = async (...request) => (await api(...request)).body.warnings;
  const { body: node } = await api("POST", "/nodes", { title: "A", alias: "a", body: "<p>old</p>" });
  expect(await warnings("PATCH", "/nodes/1", { html: "<p>new</p>" })).toEqual([
    expect.stringContaining('as "body"'),
  ]);
  expect(await warnings("PATCH", "/nodes/1", { ...node, body: "<p>new</p>" })).toBeUndefined();
  await api("DELETE", "/nodes/1");
  await api("POST", "/nodes", { title: "B", alias: "a" });
  expect(await warnings("POST", "/nodes/1/untrash")).toEqual([expect.stringContaining('now "a-2"')]);
  for (const alias of ["offprint.css", "https://example.org/a"])
    expect((await api("POST", "/nodes", { title: "C", alias })).body.error, alias).toBe("bad-alias");

  const body = new FormData();
  for (const name of ["one.txt", "two.txt"]) body.append("file", new Blob([name]), name);
  const { text } = await get("/api/files", {
    method: "POST",
    body,
    headers: { authorization: `Bearer ${TOKEN}` },
  });
  expect(JSON.parse(text)).toMatchObject({ path: "one.txt", warnings: [expect.stringContaining("two.txt")] });
});
