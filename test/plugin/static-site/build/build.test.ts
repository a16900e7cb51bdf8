import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openBuilder } from "../../../../host-cms/features/static-site/builder.ts";
import { fileOfRoute } from "../../../../plugin/static-site/build/file-names.ts";
import { listFiles, put, snapshot, tempFolder } from "../../../support/folders.ts";
import { onBothDatabases } from "../../../support/site.ts";
import { brokenOnDisk, buildable, lines, mtimes } from "./support.ts";

const ALWAYS = [
  "404.html",
  "feed.xml",
  "index.html",
  "menu.json",
  "offprint.css",
  "page/1.html",
  "sitemap.xml",
];

onBothDatabases((open) => {
  test("builds pages, lists, redirects and the assets in use, and nothing of a draft", async () => {
    const site = await buildable({ pageSize: 2 }, {}, open);
    for (const name of ["used.png", "unused.png", "secret.png"]) put(site.archive, `files/${name}`, name);
    const team = await site.create("team", {
      body: '<img src="/files/used.png">',
      terms: { tags: ["people"] },
    });
    await site.save(team, { alias: "about/team" });
    await site.create("contact", { body: `<a href="/team#top">old</a> <a href="/node/${team.id}">id</a>` });
    await site.create(null);
    const draft = { title: "SECRET", status: "draft", terms: { tags: ["SECRET"] } };
    await site.save(await site.create("SECRET/a", { ...draft, body: '<img src="/files/secret.png">' }), {
      alias: "SECRET/b",
    });
    await site.nodes.trash([(await site.create("SECRET-trashed")).id]);

    expect(await site.build()).toMatchObject({ problems: [], brokenLinks: [] });
    const pages = [
      "about.html",
      "about/team.html",
      "contact.html",
      "node/3.html",
      "page/2.html",
      "team.html",
    ];
    expect(site.files()).toEqual(
      [...ALWAYS, ...pages, "files/used.png", "tags.html", "tags/people.html"].sort(),
    );
    expect(JSON.stringify(snapshot(site.out))).not.toMatch(/secret/i);
    expect(site.built("contact.html")).toContain(
      '<a href="about/team.html#top">old</a> <a href="about/team.html">',
    );
    expect(site.built("team.html")).toContain('content="0; url=about/team.html"');
    expect(JSON.parse(site.built("menu.json")).map(({ url }) => url)).toEqual(["about.html", "contact.html"]);
    expect(brokenOnDisk(site.out)).toEqual([]);
  });

  test("a server's builder follows saves and removals, and makes only the pages that show them", async () => {
    const site = await buildable({ pageSize: 2, menu: [] }, {}, open);
    const nodes = [];
    for (let day = 1; day <= 6; day++)
      nodes.push(
        await site.create(`n${day}`, { created: `2020-01-0${day}`, terms: { tags: [`t${day % 2}`] } }),
      );
    const builder = await openBuilder(site.site);
    await builder.run();
    await site.save(nodes[0], { title: "Changed", modified: "2021-01-01" });
    const report = await builder.run({ quick: true });
    expect(report.written.sort()).toEqual([
      "feed.xml",
      "n1.html",
      "page/3.html",
      "sitemap.xml",
      "tags/t1/page/2.html",
    ]);
    expect(report.rendered).toBe(5);
    await site.nodes.purge([nodes[5].id], "import");
    expect((await builder.run({ quick: true })).removed.sort()).toEqual(["n6.html", "tags/t0/page/2.html"]);
  });
});

test.each([
  ["/", "text/html", "index.html", "index.html"],
  ["/index", "text/html", "index.html", "index.html"],
  ["/page?x=1", "text/html", "page.html", "page/index.html"],
  ["/page/", "text/html", "page/index.html", "page/index.html"],
  ["/caf%C3%A9/a%3Ab", "text/html", "café/a%3Ab.html", "café/a%3Ab/index.html"],
  ["/style", "text/css", "style.css", "style.css"],
  ["/app", "text/javascript", "app.js", "app.js"],
  ["/blob", "application/octet-stream", "blob.bin", "blob.bin"],
])("%s as %s is %s, or %s", (url, type, ...files) => {
  expect(["file", "directory"].map((layout) => fileOfRoute(url, type, layout))).toEqual(files);
});

describe("links", () => {
  const body = `<a href="/b?x=1&amp;y=2#f">b</a><img srcset="/files/a.png 1x, /files/a.png?v=3 2x" style="background:url(/files/a.png)">
<code>href="/b"</code><a href="https://elsewhere.example/?to=/b">out</a><link rel="stylesheet" href="/files/s.css">`;
  async function linked(settings) {
    const site = await buildable(settings);
    put(site.archive, "files/a.png", "a");
    put(site.archive, "files/s.css", "p { background: url(/files/deep/b.png) }");
    put(site.archive, "files/deep/b.png", "b");
    await site.create("x/a", { body, format: "full_html" });
    await site.create("b");
    expect(await site.build()).toMatchObject({ problems: [], brokenLinks: [] });
    return site;
  }

  test("are relative wherever they stand, and text is left alone", async () => {
    const site = await linked({ buildLayout: "directory" });
    const page = site.built("x/a/index.html");
    expect(page).toContain('href="../../b/index.html?x=1&amp;y=2#f"');
    expect(page).toContain(
      'srcset="../../files/a.png 1x, ../../files/a.png?v=3 2x" style="background:url(../../files/a.png)"',
    );
    expect(page).toContain('<code>href="/b"</code><a href="https://elsewhere.example/?to=/b">');
    expect(site.built("files/s.css")).toContain("url(deep/b.png)");
    // An asset that only a stylesheet uses must outlive a build that has no need to read the stylesheet.
    expect(await site.build()).toMatchObject({ rendered: 0, removed: [] });
    expect(site.files()).toContain("files/deep/b.png");
  });

  test("can be absolute", async () => {
    const site = await linked({ buildLinks: "absolute", baseUrl: "https://example.org/docs" });
    expect(site.built("x/a.html")).toContain('href="https://example.org/docs/b.html?x=1&amp;y=2#f"');
    expect(site.built("x/a.html")).toContain('rel="canonical" href="https://example.org/docs/x/a.html"');
    expect(site.built("sitemap.xml")).toContain("<loc>https://example.org/docs/b.html</loc>");
  });

  test("can be left alone", async () => {
    const site = await linked({ buildLinks: "unchanged" });
    expect(site.built("x/a.html")).toContain('href="/b?x=1&amp;y=2#f"');
    expect(site.files()).toContain("files/deep/b.png");
  });

  test("that are broken are reported by every build, until what they lead to is published", async () => {
    const site = await buildable();
    await site.create("a", { body: '<a href="/b">b</a>' });
    const draft = await site.create("b", { status: "draft" });
    for (const _ of [1, 2])
      expect(lines((await site.build()).brokenLinks)).toEqual([expect.stringMatching(/^\/a: links to \/b,/)]);
    await site.save(draft, { status: "published" });
    expect((await site.build()).brokenLinks).toEqual([]);
    expect(site.built("a.html")).toContain('<a href="b.html">b</a>');
  });
});

test.each(["file", "directory"])(
  "twins and odd names each get a file of their own: %s",
  async (buildLayout) => {
    const site = await buildable({ buildLayout });
    const aliases = [
      "a",
      "A",
      "a.html",
      "a.html/b",
      "a/index",
      "a/b",
      "404",
      "con",
      "what?",
      "dot.",
      "소개/팀",
      "я".repeat(200),
      "100%",
      ".htaccess",
    ];
    for (const [index, alias] of aliases.entries())
      await site.create(alias, { body: `<p id="p${index}">x</p>` });
    expect(await site.build()).toMatchObject({ problems: [], brokenLinks: [] });
    const texts = Object.values(snapshot(site.out));
    for (const index of aliases.keys())
      expect(texts.filter((text) => text.includes(`id="p${index}"`))).toHaveLength(1);
    expect(new Set(site.files().map((file) => file.toLowerCase())).size).toBe(site.files().length);
    expect(site.built("404.html")).toContain("Page not found");
    expect(brokenOnDisk(site.out)).toEqual([]);
  },
);

test("keeps unchanged files as they are, mends damaged ones, and removes stale ones", async () => {
  const site = await buildable({ menu: [] });
  const gone = await site.create("old/gone");
  await site.create("kept");
  await site.create("damaged");
  await site.build();
  const before = mtimes(site.out);
  expect(await site.build({ force: true })).toMatchObject({ written: [], removed: [] });
  expect(mtimes(site.out)).toEqual(before);

  put(site.out, "damaged.html", "oops");
  rmSync(join(site.dir, "data/cache"), { recursive: true });
  await site.save(gone, { status: "draft" });
  expect((await site.build()).removed.sort()).toEqual(["old.html", "old/gone.html"]);
  expect(existsSync(join(site.out, "old"))).toBe(false);
  expect(site.built("damaged.html")).toContain("Title of damaged");
  expect(mtimes(site.out)["kept.html"]).toBe(before["kept.html"]);
});

test("replaces no file of someone else's, and follows no link out of the folder", async () => {
  const [site, elsewhere] = [await buildable(), tempFolder()];
  await site.create("mine");
  await site.create("linked/page");
  put(site.out, "mine.html", "by hand");
  symlinkSync(elsewhere, join(site.out, "linked"));
  const { problems } = await site.build();
  expect(problems.map(({ item, code }) => `${code} ${item}`).sort()).toEqual([
    "in-the-way /mine",
    "symlink /linked/page",
  ]);
  expect(site.built("mine.html")).toBe("by hand");
  expect(listFiles(elsewhere)).toEqual([]);
});

test("a page that fails is reported, keeps its last good file, and stops no other", async () => {
  const node = ({ node }) => (node.title === "Bad" ? node.missing.part : node.title);
  const site = await buildable({}, { theme: { node } });
  const [one, two] = [await site.create("one"), await site.create("two")];
  await site.build();
  await site.save(one, { title: "Bad" });
  await site.save(two, { title: "Good" });
  expect(lines((await site.build()).problems)).toEqual([
    expect.stringMatching(/^\/one: not built: Cannot read/),
  ]);
  expect(site.built("one.html")).toContain("Title of one");
  expect(site.built("two.html")).toContain("Good");
});

test("a build large enough for the writing thread equals one without it", async () => {
  const site = await buildable();
  const body = (n) => `<a href="/p/${(n * 7) % 600}">é</a>`;
  await site.nodes.saveMany(
    Array.from({ length: 600 }, (_, n) => ({ title: `T${n}`, alias: `p/${n}`, body: body(n) })),
  );
  put(site.out, "p/5.html/theirs", "x");
  expect(lines((await site.build()).problems)).toEqual([expect.stringMatching(/^\/p\/5: .*is a folder/)]);
  expect(site.files().length).toBeGreaterThan(660);
  expect((await site.build()).rendered).toBe(1);
  expect((await site.build({ force: true })).written).toEqual([]);
});

test("minifies HTML, CSS and scripts, with minifiers that can be replaced", async () => {
  const site = await buildable({ minify: true });
  put(site.archive, "files/a.js", "function add (first, second) {\n  return first + second; // sum\n}\n");
  put(site.archive, "files/bad.js", "function (");
  const body = '<pre>a\n  b</pre><script src="/files/a.js"></script><script src="/files/bad.js"></script>';
  await site.create("x/a", { body, format: "full_html" });
  expect(lines((await site.build()).problems)).toEqual([
    expect.stringMatching(/^files\/bad.js: written as it is/),
  ]);
  expect(site.built("files/a.js")).toMatch(/^function add\(\w,\w\)\{return \w\+\w\}$/);
  expect(site.built("offprint.css").trim()).not.toContain("\n");
  expect(site.built("x/a.html")).toMatch(/<\/head><body>.*<pre[^>]*>a\n {2}b<\/pre>/s);
  expect(brokenOnDisk(site.out)).toEqual([]);

  site.site.config.minifiers = { css: (text) => `/* ${text.length} */`, js: false };
  expect((await site.build()).problems).toEqual([]);
  expect(site.built("offprint.css")).toMatch(/^\/\* \d+ \*\/$/);
  expect(site.built("files/a.js")).toBe(readFileSync(join(site.archive, "files/a.js"), "utf8"));
});

test("builds the pages of a folder served in place, and the assets that they use", async () => {
  const page =
    '<title>Guide</title><main><h1>Guide</h1><p>Some words. <img src="img/a.png"> <a href="other.html">Other</a></p></main>';
  const folder = tempFolder({
    "guide.html": page,
    "other.html": "<title>Other</title><p>More words.</p>",
    "img/a.png": "a",
    "img/b.png": "b",
  });
  const site = await buildable({ legacy: [{ folder, prefix: "old" }] });
  expect(await site.build()).toMatchObject({ problems: [], brokenLinks: [] });
  expect(site.files().filter((file) => file.startsWith("old/"))).toEqual([
    "old/guide.html",
    "old/img/a.png",
    "old/other.html",
  ]);
  rmSync(join(folder, "guide.html"));
  expect((await site.build()).removed.sort()).toEqual(["old/guide.html", "old/img/a.png"]);
});
