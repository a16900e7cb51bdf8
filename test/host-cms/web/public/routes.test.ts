import { expect, onTestFinished, test } from "vitest";
import { createServer } from "../../../../host-cms/web/server.ts";
import { tempFolder } from "../../../support/folders.ts";
import { startServer } from "../../../support/server.ts";
import { testSite } from "../../../support/site.ts";
import { addSamplePages, expectPublicSite } from "../sample-site.ts";

async function sampleServer() {
  const server = await startServer(tempFolder({ "offprint.json": '{"pageSize": 2}' }));
  await addSamplePages(server);
  return server;
}

test("lists, term pages, the feed and the sitemap show published pages, and no draft", async () => {
  const server = await sampleServer();
  await expectPublicSite(server);
  expect(await server.stop()).toBe(0);
});

test("search finds no draft", async () => {
  const { get } = await sampleServer();
  expect((await get("/search?q=secret")).text).not.toContain('href="/secret"');
});

test("a page may have the alias search, and searching still works", async () => {
  const { api, get } = await sampleServer();
  await api("POST", "/nodes", { title: "Old search form", alias: "search", type: "post" });
  expect((await get("/search")).text).toContain("<h1>Old search form");
  expect((await get("/search?q=text")).text).toContain("&lt;b&gt;Page 3");
});

test("a page's ETag holds until the page changes", async () => {
  const { api, get } = await sampleServer();
  const etag = (await get("/node/1")).headers.get("etag");
  expect((await get("/node/1", { headers: { "if-none-match": etag } })).status).toBe(304);
  await api("PATCH", "/nodes/1", { alias: "moved", title: "Moved" });
  expect((await get("/node/1", { headers: { "if-none-match": etag } })).status).toBe(200);
});

test("a former alias redirects, and keeps the query", async () => {
  const { api, get } = await sampleServer();
  await api("PATCH", "/nodes/1", { alias: "moved" });
  const moved = await get(`${encodeURI("/소개/1")}?a=b`);
  expect([moved.status, moved.headers.get("location")]).toEqual([301, "/moved?a=b"]);
});

test("a page with the alias index takes the place of the front list", async () => {
  const { api, get } = await sampleServer();
  await get("/");
  await api("POST", "/nodes", { title: "Home", alias: "index", body: "<p>Front page</p>" });
  expect((await get("/")).text).toContain("<p>Front page</p>");
});

test("a draft that takes a former alias leaves its redirect in place", async () => {
  const { api, get } = await startServer(tempFolder());
  await api("POST", "/nodes", { title: "Moved", alias: "new", formerAliases: ["old"] });
  await api("POST", "/nodes", { title: "Draft", alias: "old", status: "draft" });
  expect((await get("/old")).headers.get("location")).toBe("/new");
  await api("PATCH", "/nodes/2", { status: "published" });
  expect((await get("/old")).text).toContain("<h1>Draft");
});

test("a file with no suffix is sent as a download", async () => {
  const { get } = await startServer(tempFolder({ "archive/files/copyright": "<script>1</script>" }));
  expect((await get("/files/copyright")).headers.get("content-type")).toBe("application/octet-stream");
});

test.each([
  ["throws", () => expect.fail("broken hook")],
  ["rejects", () => Promise.reject(new Error("broken hook"))],
])("a view hook that %s fails that view of a cached page, and no other", async (_how, viewing) => {
  const site = await testSite({ port: 0 });
  await site.create("page");
  const server = await createServer(site.site, site.site);
  onTestFinished(() => server.close());
  server.app.log.level = "silent";
  const address = await server.start();
  const view = async () => (await fetch(`${address}/page`)).status;
  expect([await view(), await view()]).toEqual([200, 200]);
  const detach = site.nodes.hooks.attach({ viewing });
  expect(await view()).toBe(500);
  detach();
  expect(await view()).toBe(200);
});
