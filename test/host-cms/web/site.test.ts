import { cpSync, readFileSync, renameSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { createServer } from "../../../host-cms/web/server.ts";
import { offprint } from "../../support/cli.ts";
import { listFiles, put, snapshot, tempFolder } from "../../support/folders.ts";
import { startServer } from "../../support/server.ts";
import { testSite } from "../../support/site.ts";

const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 25 });

function edit(dir, file, from, to) {
  put(dir, `archive/${file}`, readFileSync(join(dir, "archive", file), "utf8").replace(from, to));
}

async function fill({ api }) {
  const terms = { tags: ["<i>news</i>", "people"], category: ["Staff"] };
  for (const number of [1, 2, 3])
    await api("POST", "/nodes", {
      title: `<b>Page ${number}`,
      alias: `소개/${number}`,
      body: "<p>text</p>",
      terms,
      created: `202${number}-01-01`,
    });
  await api("POST", "/nodes", {
    title: "Secret",
    alias: "secret",
    status: "draft",
    terms: { tags: ["people", "secret"] },
  });
}

async function expectPublicSite({ get }) {
  const front = await get("/");
  expect(front.text).toMatch(/&lt;b&gt;Page 3.*Page 2.*href="\/page\/2"/s);
  for (const path of [
    "/page/2",
    "/tags/people/page/2",
    "/category/Staff/page/2",
    encodeURI("/소개/1"),
    "/node/1",
  ])
    expect((await get(path)).text, path).toContain("&lt;b&gt;Page 1");
  for (const path of ["/", "/tags", "/tags/people", "/feed.xml", "/sitemap.xml", "/menu.json"]) {
    const { status, text } = await get(path);
    expect([status, /secret|<i>|<b>/i.test(text)], path).toEqual([200, false]);
  }
  for (const path of [
    "/secret",
    "/node/4",
    "/tags/secret",
    "/nothing",
    "/100%",
    "/page/3",
    "/secret.htm",
    "/files/..%2Fsecret.htm",
  ])
    expect((await get(path)).status, path).toBe(404);
}

test("the site has lists, term pages and redirects, and shows no draft", async () => {
  const server = await startServer(tempFolder({ "offprint.json": '{"pageSize": 2}' }));
  const { api, get } = server;
  await fill(server);
  await expectPublicSite(server);
  expect((await get("/search?q=secret")).text).not.toContain('href="/secret"');

  await api("POST", "/nodes", { title: "Old search form", alias: "search", type: "post" });
  expect((await get("/search")).text).toContain("<h1>Old search form");
  expect((await get("/search?q=text")).text).toContain("&lt;b&gt;Page 3");

  const etag = (await get("/node/1")).headers.get("etag");
  expect((await get("/node/1", { headers: { "if-none-match": etag } })).status).toBe(304);
  await api("PATCH", "/nodes/1", { alias: "moved", title: "Moved" });
  expect((await get("/node/1", { headers: { "if-none-match": etag } })).status).toBe(200);
  const moved = await get(`${encodeURI("/소개/1")}?a=b`);
  expect([moved.status, moved.headers.get("location")]).toEqual([301, "/moved?a=b"]);
  await api("POST", "/nodes", { title: "Home", alias: "index", body: "<p>Front page</p>" });
  expect((await get("/")).text).toContain("<p>Front page</p>");
  expect(await server.stop()).toBe(0);
});

test.each([
  ["newer", true, false],
  ["aggressive", true, true],
  ["passive", false, false],
])("in %s mode, an edit shows: %s; one with an old time: %s", async (mode, readsNew, readsOld) => {
  const dir = tempFolder();
  const server = await startServer(dir, ["--mode", mode]);
  for (const alias of ["new", "old"])
    await server.api("POST", "/nodes", { title: "T", alias, body: "<p>before</p>" });
  edit(dir, "new.htm", "before", "edited");
  put(dir, "old", readFileSync(join(dir, "archive/old.htm"), "utf8").replace("before", "edited"));
  utimesSync(join(dir, "old"), new Date("2001-01-01"), new Date("2001-01-01"));
  renameSync(join(dir, "old"), join(dir, "archive/old.htm"));
  for (const [alias, isRead] of [
    ["new", readsNew],
    ["old", readsOld],
  ]) {
    await eventually(() =>
      expect(server.output()).toContain(`${alias}.htm: ${isRead ? "the file was edited" : "not read"}`),
    );
    expect((await server.get(`/${alias}`)).text.includes("<p>edited</p>")).toBe(isRead);
  }
});

test("edits made while it was off, and commands run beside it, reach the server", async () => {
  const dir = tempFolder({ "offprint.json": '{"mode": "newer"}' });
  await offprint(dir, ["new", "First"]);
  edit(dir, "first.htm", "</div>", "<p>while off</p></div>");
  const { get } = await startServer(dir);
  expect((await get("/first")).text).toContain("while off");
  expect((await get("/")).text).not.toContain("Beside");
  const runs = await Promise.all(
    [["new", "Beside"], ["new", "Beside"], ["export"], ["sync"]].map((args) => offprint(dir, args)),
  );
  expect(runs.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
  expect((await get("/")).text).toMatch(/href="\/beside-2"/);
  expect((await offprint(dir, ["status"])).stdout).toContain("in step with 3 nodes");
});

test("a first start in passive mode on a copied archive says how to get its pages", async () => {
  const server = await startServer(tempFolder({ "archive/a.htm": "<h1>A</h1>" }));
  expect(server.output()).toContain("The database is empty, but the archive is not.");
});

test("the files alone serve the site, with --archive-only and when the database goes", async () => {
  const dir = tempFolder({ "offprint.json": '{"pageSize": 2}' });
  const server = await startServer(dir);
  await fill(server);
  rmSync(join(dir, "data"), { recursive: true });
  await eventually(() => expect(server.output()).toContain("served from the archive"));
  await expectPublicSite(server);
  expect((await server.api("POST", "/nodes", { title: "Lost" })).status).toBe(503);
  await server.stop();

  const before = listFiles(dir);
  const bare = await startServer(dir, ["--archive-only"]);
  await expectPublicSite(bare);
  edit(dir, "소개/1.htm", "<p>text", "<p>edited");
  await eventually(async () => expect((await bare.get("/node/1")).text).toContain("<p>edited"));
  expect([(await bare.get("/healthz")).status, listFiles(dir)]).toEqual([200, before]);
});

test("the checkout's own site starts from its files, and changes none of them", async () => {
  const dir = tempFolder();
  for (const name of ["archive", "offprint.json"])
    cpSync(join(import.meta.dirname, "../../..", name), join(dir, name), { recursive: true });
  const before = snapshot(join(dir, "archive"));
  const server = await startServer(dir);
  expect(server.output()).toMatch(/in newer mode.*Password: /s);
  expect((await server.get("/")).status).toBe(200);
  await server.stop();
  const isTracked = ([path]) => !path.startsWith(".offprint/local/");
  expect(Object.entries(snapshot(join(dir, "archive"))).filter(isTracked)).toEqual(
    Object.entries(before).filter(isTracked),
  );
  expect((await offprint(dir, ["status"])).code).toBe(0);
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

test("--archive-only leads on from an imported site's old addresses, as the whole server does", async () => {
  const old = tempFolder({
    "About.html": '<title>About</title><h1>About</h1><p>Some words. <img src="img/logo.png" alt="Logo"></p>',
    "img/logo.png": "png",
  });
  const dir = tempFolder();
  await offprint(dir, ["import", old]);
  const answers = [];
  for (const flags of [[], ["--archive-only"]]) {
    const server = await startServer(dir, flags);
    const paths = ["/img/logo.png", "/IMG/Logo.png", "/about.html", "/About.html", "/img/other.png"];
    const replies = await Promise.all(paths.map((path) => server.get(path)));
    answers.push(replies.map(({ status, headers }) => `${status} ${headers.get("location")}`));
    await server.stop();
  }
  expect(answers[1]).toEqual(answers[0]);
  expect(answers[1][0]).toMatch(/^301 \/files\/.*logo.png$/);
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

test("in aggressive mode, a view that follows an edit shows it, also while others ask for the page", async () => {
  const dir = tempFolder({
    "offprint.json": '{"mode": "aggressive", "polling": true, "rescanSeconds": 3600}',
  });
  const { api, get } = await startServer(dir);
  await api("POST", "/nodes", { title: "Busy", alias: "busy", body: "<p>edit 0.</p>" });
  let isDone = false;
  const crowd = Array.from({ length: 8 }, async () => {
    while (!isDone) await get("/busy");
  });
  const shown = [];
  for (let number = 1; number <= 10; number++) {
    // Long enough for the file to settle, and the page to be answered from the cache.
    await sleep(100);
    edit(dir, "busy.htm", /edit \d+/, `edit ${number}`);
    shown.push(Number(/<p>edit (\d+)/.exec((await get("/busy")).text)[1]));
  }
  isDone = true;
  await Promise.all(crowd);
  expect(shown).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
});
