import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { importHtml } from "../../../../host-cms/features/import/html-import.ts";
import { openStaticSiteBuilder } from "../../../../host-cms/features/static-site/index.ts";
import { createServer } from "../../../../host-cms/web/server.ts";
import { legacyUuid } from "../../../../plugin/import/index.ts";
import { html, prose } from "../../../plugin/import/legacy/sites.js";
import { webServers } from "../../../plugin/static-site/build/web-servers.ts";
import { listFiles, tempFolder } from "../../../support/folders.ts";
import { onBothDatabases, testSite } from "../../../support/site.ts";

const page = (topic, more = "") => html(topic, `<main>${prose(topic)}${more}</main>`);
const FEED =
  '<?xml version="1.0"?><rss version="2.0"><channel><link>http://pond.example/</link></channel></rss>';
const UNCHANGED = {
  "feed/index.html": FEED,
  "google0123456789abcdef.html": "google-site-verification: google0123456789abcdef.html",
  "feed.xml": FEED.replace("pond", "ponds"),
  "img/kite.png": "kite",
  "unlinked.pdf": "%PDF",
};
const MIRROR = {
  ...UNCHANGED,
  "index.html": page(
    "Latest",
    '<p>See <a href="gone.html">this</a> and <a href="newts/#gone">that</a> <img src="heap.png?w=300"></p>',
  ),
  "index.html?p=7.html": page("Newts", '<p>A kite <img src="img/kite.png"></p>'),
  "newts/index.html": page("Newts", '<p>A kite <img src="../img/kite.png"></p>'),
  "index.html?feed=rss2": FEED,
  "newts.1.html": page("Newts", '<p>A kite <img src="img/kite.png"></p>'),
  "img.1.html": page("Pictures"),
  "node.html": page("List"),
  "node?page=1.html": page("Older", "<p>Posted on 2 May 2009</p>"),
  "rules/index.shtml": page("Rules"),
  "heap.png?w=300": "heap",
  "404.html": html("Not found", "<p>No such page.</p>"),
};
const SHOWS = {
  "/?p=7": "<h1>Newts",
  "/node?page=1": "<h1>Older",
  "/node%3Fpage=1.html": "<h1>Older",
  "/node": "<h1>List",
  "/newts.1.html": "<h1>Newts",
  "/img": "<h1>Pictures",
  "/rules/index.shtml": "<h1>Rules",
  "/heap.png?w=300": "heap",
  "/?feed=rss2": FEED,
  "/feed/": FEED,
  "/unlinked.pdf": "%PDF",
};

async function serve({ site }) {
  const server = await createServer(site, site);
  onTestFinished(() => server.close());
  return server.start();
}

const textAt = async (url, options) => (await fetch(url, options)).text();
const build = async ({ site }) => (await openStaticSiteBuilder(site)).run({});

async function expectOldUrls(origin) {
  for (const [url, text] of Object.entries(SHOWS)) expect(await textAt(origin + url), url).toContain(text);
  for (const [url, name] of [["feed/", "feed/index.html"], ["feed.xml"], ["google0123456789abcdef.html"]])
    expect(await textAt(`${origin}/${url}`, { redirect: "manual" })).toBe(UNCHANGED[name ?? url]);
}

async function restored(open = testSite, settings = {}) {
  const site = await open({ port: 0, ...settings });
  expect((await importHtml(site.site, { folder: tempFolder(MIRROR) })).problems).toEqual([]);
  await site.loseDatabase();
  await site.offprint.restore();
  return site;
}

describe.each([
  ["imported and restored", () => restored()],
  ["served in place", () => testSite({ port: 0, legacy: [tempFolder(MIRROR)] })],
])("a mirror that is %s", (_, open) => {
  test("answers its old URLs, and lists only its pages", async () => {
    const origin = await serve(await open());
    await expectOldUrls(origin);
    expect((await fetch(`${origin}/feed/`)).headers.get("content-type")).toBe("application/rss+xml");
    for (const list of ["page/1", "sitemap.xml", "menu.json"])
      expect(await textAt(`${origin}/${list}`)).not.toMatch(/Not found|\/404|google/);
  });

  test("is built with its files at their old paths, and its broken links do not count", async () => {
    const site = await open();
    const { problems, brokenLinks, notices } = await build(site);
    expect([problems, ...[brokenLinks, notices].map((each) => each.map(({ code }) => code))]).toEqual([
      [],
      ["broken-in-source", "broken-in-source"],
      ["query-address"],
    ]);
    const built = (file) => readFileSync(join(site.dir, "public", file), "utf8");
    for (const [file, text] of Object.entries({ ...UNCHANGED, "heap.png": "heap" }))
      expect(built(file)).toBe(text);
    for (const file of ["rules/index.shtml", "rules/index.html", "node?page=1.html"])
      expect(built(file)).toContain("This page has moved");
    expect(await build(site)).toMatchObject({ written: [], removed: [] });
    await site.create("new", { body: '<a href="/typo">a</a>' });
    expect((await build(site)).brokenLinks.map(({ code }) => code)).toContain("broken-link");
  });
});

for (const { name, skip, serve } of webServers)
  test.skipIf(skip)(`${name} answers a built mirror's old URLs`, async () => {
    const site = await restored(testSite, { serverRules: ["apache", "nginx"] });
    await build(site);
    await expectOldUrls(await serve(join(site.dir, "public")));
  });

onBothDatabases((open) => {
  test("a file leaves its old path when its page is unpublished", async () => {
    const site = await restored(open);
    const [origin, builder] = [await serve(site), await openStaticSiteBuilder(site.site)];
    await builder.run({});
    await site.save(await site.at("newts"), { status: "draft" });
    await builder.run({ quick: true });
    expect(listFiles(join(site.dir, "public")).filter((file) => file.includes("kite"))).toEqual([]);
    expect((await fetch(`${origin}/img/kite.png`, { redirect: "manual" })).status).toBe(404);
    expect(await textAt(`${origin}/?p=7`)).toContain("<h1>Latest");
  });

  test("a guessed date or author is no byline until someone sets it", async () => {
    const site = await restored(open);
    const origin = await serve(site);
    const bylines = async (path) =>
      [...(await textAt(origin + path)).matchAll(/<p class="byline">(.*?)<\/p>/g)].map(([, text]) =>
        text.replace(/<[^>]*>/g, ""),
      );
    expect([await bylines("/newts"), await bylines("/node/page-1")]).toEqual([[], ["May 2, 2009"]]);
    expect(await bylines("/page/1")).toEqual(["May 2, 2009"]);
    await site.save(await site.at("newts"), { author: "Ann", created: "2001-02-03T12:00:00Z" });
    expect(await bylines("/newts")).toEqual([expect.stringMatching(/^Ann · February 3, 2001/)]);
  });
});

test("importing again updates the nodes of an import that took every file for a page", async () => {
  const site = await testSite({ port: 0 });
  const sources = ["index.html?p=7.html", "node?page=1.html", "404.html", "google0123456789abcdef.html"];
  for (const source of sources)
    await site.create(source.replace(/\.html$/, ""), {
      uuid: legacyUuid("", source),
      formerAliases: [source],
    });
  const folder = tempFolder(MIRROR);
  expect(await importHtml(site.site, { folder })).toMatchObject({ created: 5, updated: 4, problems: [] });
  expect(await importHtml(site.site, { folder })).toMatchObject({ created: 0, updated: 0, problems: [] });
  const origin = await serve(site);
  await expectOldUrls(origin);
  expect(await textAt(`${origin}/index.html%3Fp%3D7`)).toContain("<h1>Newts");
  expect(await textAt(`${origin}/node%3Fpage%3D1`)).toContain("<h1>Older");
  expect(await textAt(`${origin}/page/1`)).not.toContain("Title of");
});
