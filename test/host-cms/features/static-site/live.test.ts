import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { linksOf } from "../../../plugin/static-site/build/support.ts";
import { offprint } from "../../../support/cli.ts";
import { put, snapshot, tempFolder } from "../../../support/folders.ts";
import { startServer } from "../../../support/server.ts";

const eventually = (look) => expect.poll(look, { timeout: 60_000 });

async function liveSite(settings, files = {}) {
  const dir = tempFolder({ "offprint.json": JSON.stringify(settings), ...files });
  const server = await startServer(dir);
  const path = (file) => join(dir, "public", file);
  return {
    ...server,
    dir,
    built: (file) => (existsSync(path(file)) ? readFileSync(path(file), "utf8") : "absent"),
    create: async (alias, more = {}) =>
      (await server.api("POST", "/nodes", { title: `Title of ${alias}`, alias, ...more })).body,
    save: (node, changes) => server.api("PATCH", `/nodes/${node.id}`, changes),
  };
}

test("rebuilds after the server's saves, another process's, and a change of settings", async () => {
  const site = await liveSite({ rebuildOn: ["save"] });
  const node = await site.create("a/b");
  await eventually(() => site.built("a/b.html")).toContain("Title of a/b");
  await offprint(site.dir, ["new", "From a command"]);
  await eventually(() => site.built("index.html")).toContain("From a command");
  put(site.dir, "offprint.json", JSON.stringify({ rebuildOn: ["save"], buildLayout: "directory" }));
  await eventually(() => site.built("a/b/index.html")).toContain("Title of a/b");
  await site.save(node, { status: "draft" });
  await eventually(() => site.built("a/b/index.html") + site.built("feed.xml")).not.toContain("Title of a/b");
  // A command waits for its turn, and then finds nothing left to do.
  expect(JSON.parse((await offprint(site.dir, ["build", "--json"])).stdout)).toMatchObject({
    written: [],
    removed: [],
  });
  expect(JSON.stringify(snapshot(join(site.dir, "public")))).not.toContain("a/b");
  expect(await site.stop()).toBe(0);
});

test("rebuilds the dates of pages after a change of time zone", async () => {
  const site = await liveSite({ rebuildOn: ["save"] });
  await site.create("late", { type: "post", created: "2026-03-01T23:30:00Z" });
  await eventually(() => site.built("late.html")).toContain("March 1, 2026");
  put(site.dir, "offprint.json", JSON.stringify({ rebuildOn: ["save"], timeZone: "Asia/Tokyo" }));
  await eventually(() => site.built("late.html")).toContain("March 2, 2026");
});

test("rebuilds on an interval, which also takes up changed assets", async () => {
  const site = await liveSite({ rebuildSeconds: 1 }, { "archive/files/a.txt": "one" });
  await site.create("a", { body: '<a href="/files/a.txt">a</a>' });
  await eventually(() => site.built("files/a.txt")).toBe("one");
  put(site.dir, "archive/files/a.txt", "two");
  await eventually(() => site.built("files/a.txt")).toBe("two");
});

test("builds a page when it is first asked for, and from then on keeps it current", async () => {
  const site = await liveSite({ rebuildOn: ["request"], menu: [] });
  const [asked] = [await site.create("asked"), await site.create("other")];
  expect((await site.get("/asked")).text).toContain("Title of asked");
  await eventually(() => site.built("asked.html")).toContain("Title of asked");
  await site.save(asked, { title: "Changed" });
  await eventually(() => site.built("asked.html")).toContain("Changed");
  await site.save(asked, { status: "draft" });
  await eventually(() => site.built("asked.html")).toBe("absent");
  expect(site.built("other.html")).toBe("absent");
});

test.each(["file", "directory"])(
  "mixed mode answers from a current file, and never from a stale one: %s",
  async (buildLayout) => {
    const config = 'export default { pages: [{ route: "/made", template: () => "<p>By a rule</p>" }] };';
    const site = await liveSite(
      { serveBuilt: true, buildLayout },
      { "offprint.config.js": config, "package.json": '{"type":"module"}' },
    );
    const file = buildLayout === "file" ? "a/b.html" : "a/b/index.html";
    const text = async (path) => (await fetch(site.url + path)).text();
    const node = await site.create("a/b", { body: '<a href="/c">c</a>' });
    await site.create("c");
    expect(await text("/a/b")).toContain('role="search"');
    await eventually(() => text("/made")).toBe("<p>By a rule</p>");

    await offprint(site.dir, ["build"]);
    for (const path of ["/a/b", "/a/b/", "/node/1", `/${file}`]) {
      await eventually(() => text(path)).toBe(site.built(file));
      const response = await fetch(site.url + path);
      for (const link of linksOf(await response.text()).links)
        expect((await fetch(new URL(link, response.url))).status, `${link} from ${path}`).toBe(200);
    }
    await site.save(node, { body: "<p>Newer</p>" });
    for (const path of ["/a/b", `/${file}`]) expect(await text(path)).toContain("Newer");
    await site.save(node, { status: "draft" });
    for (const path of ["/a/b", `/${file}`]) expect((await fetch(site.url + path)).status).toBe(404);
    expect(await text("/page/1")).not.toContain("Title of a/b");
    expect(site.built(file)).toContain("Title of a/b");
  },
);

test("serves renderings of published pages, and outlives a stylesheet that is missing", async () => {
  const site = await liveSite({ renderings: ["oai_dc", "missing.xsl"], baseUrl: "https://example.org" });
  const node = await site.create("café");
  expect((await site.get("/café")).text).toContain('<a href="/caf%C3%A9.oai_dc.xml">oai_dc</a>');
  const { text, headers } = await site.get("/café.oai_dc.xml");
  expect(text).toContain("<dc:identifier>https://example.org/caf%C3%A9</dc:identifier>");
  expect(headers.get("content-type")).toBe("application/xml; charset=utf-8");
  expect(site.output()).toContain("missing.xsl: no such stylesheet");
  await site.save(node, { alias: "tea" });
  expect((await site.get("/café.oai_dc.xml")).headers.get("location")).toBe("/tea.oai_dc.xml");
  await site.save(node, { status: "draft" });
  expect((await site.get("/tea.oai_dc.xml")).status).toBe(404);
});

test("mixed mode serves a rule's copy under its own name, before and after a save", async () => {
  const rule = '{ route: "/node/:id", params: { nodes: {} }, output: "archives/:id.html" }';
  const site = await liveSite(
    { serveBuilt: true },
    {
      "offprint.config.js": `export default { pages: [${rule}], page: 1 };`,
      "package.json": '{"type":"module"}',
    },
  );
  const node = await site.create(null, { title: "First" });
  await eventually(async () => (await site.get("/archives/1.html")).text).toContain("<h1>First");
  await site.save(node, { title: "Second" });
  await eventually(async () => (await site.get("/archives/1.html")).text).toContain("<h1>Second");
  expect((await site.get("/node/1")).status).toBe(200);
  expect(site.output()).toContain("is not an option");
});

test.each([
  [false, "/about.text.txt"],
  [true, "/about.text.txt"],
  [true, "/about.print.html"],
  [true, "/about.html"],
])("aggressive mode checks the page's file first: serveBuilt %s, %s", async (serveBuilt, path) => {
  const site = await liveSite({ mode: "aggressive", serveBuilt, renderings: ["text", "print"] });
  await site.create("about", { body: "<p>First</p>" });
  const edit = (from, to) =>
    put(
      site.dir,
      "archive/about.htm",
      readFileSync(join(site.dir, "archive/about.htm"), "utf8").replace(from, to),
    );
  const builtAndCached = async () => {
    await offprint(site.dir, ["build"]);
    await eventually(async () => (await site.get(path)).text).toBe(site.built(path));
  };
  await builtAndCached();
  edit("First", "Second");
  expect(await (await fetch(site.url + path)).text()).toContain("Second");
  await builtAndCached();
  edit('content="published"', 'content="draft"');
  const { status, text } = await site.get(path);
  expect([status, text.includes("Title of about")]).toEqual([404, false]);
});
