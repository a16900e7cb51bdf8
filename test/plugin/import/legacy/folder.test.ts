import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { formatLegacyReport, LegacySite } from "../../../../plugin/import/legacy/index.ts";
import { normaliseAlias } from "../../../../plugin/index.ts";
import { put, tempFolder } from "../../../support/folders.ts";
import { allPages, extractAll, html, words } from "./sites.js";

const plain = (names) =>
  Object.fromEntries(names.map((name, at) => [name, html(`Title ${at}`, `<p>Text ${at}</p>`)]));
const each = (pages, pick) =>
  Object.fromEntries(Object.values(pages).map((page) => [page.source, pick(page)]));

test("every page gets a usable alias of its own, and keeps its old URL", async () => {
  const names = [
    "index.html",
    "a.html",
    "a.htm",
    "a/index.html",
    "B/Default.htm",
    "cafe\u0301.html",
    "admin/x.html",
    "healthz.html",
    "node/7.html",
    "files/x.html",
  ];
  const { pages } = await extractAll(plain(names));
  expect(each(pages, ({ node }) => [node.alias, ...node.formerAliases])).toEqual({
    "index.html": ["index", "index.html"],
    "a/index.html": ["a", "a/index.html"],
    "a.html": ["a.html"],
    "a.htm": ["a.htm"],
    "B/Default.htm": ["B", "B/Default.htm"],
    "cafe\u0301.html": ["café", "café.html"],
    "admin/x.html": ["admin-pages/x"],
    "healthz.html": ["healthz-pages", "healthz.html"],
    "node/7.html": ["node-pages/7", "node/7.html"],
    "files/x.html": ["files-pages/x", "files/x.html"],
  });
  for (const { node } of Object.values(pages)) expect(normaliseAlias(node.alias)).toBe(node.alias);
  expect(pages["admin/x.html"].notes).toMatchObject([{ code: "alias" }]);
});

test("an index with a language in its name stands for a folder that has no other", async () => {
  const aliases = {
    "index.ru.html": "index",
    "a/index.html.de": "a/index.de",
    "a/index.html.en": "a",
    "b/index.html": "b",
    "b/index.en.html": "b/index.en",
    "c.html": "c",
    "c/index.en.html": "c/index.en",
    "d/index.js.html": "d/index.js",
  };
  const { pages } = await extractAll({
    ...plain(Object.keys(aliases)),
    "c.html": html("Links", '<a href="a/">A</a>'),
  });
  expect(each(pages, ({ node }) => node.alias)).toEqual(aliases);
  expect(pages["c.html"]).toMatchObject({ brokenLinks: [], node: { body: '<a href="/a">A</a>' } });
});

test("uuids depend on the prefix and the source, not on where the folder is", async () => {
  const uuid = async (prefix) => (await extractAll(plain(["a.html"]), { prefix })).pages["a.html"].node.uuid;
  expect(await uuid("/old/")).toBe(await uuid("old"));
  expect(await uuid("old")).not.toBe(await uuid("new"));
});

test.each([
  ["..\\Sub\\My Page.HTM#x", "/old/sub/my%20page#x"],
  ["my%20page.htm?a=1", "/old/sub/my%20page?a=1"],
  ["../", "/old"],
  ["/index.html", "/old"],
  ["/~ann/sub/my page.htm", "/old/sub/my%20page"],
  ["../IMG/Logo.GIF?v=3", "/files/old/img/logo.gif?v=3"],
  ["file:///C:/site/img/logo.gif", "/files/old/img/logo.gif"],
  ["caf%E9.pdf", "/files/old/sub/caf%C3%A9.pdf"],
  ["http://example.org/index.html", "http://example.org/index.html"],
  ["gone.html", "/old/sub/gone.html"],
])("the link %s leads to %s", async (written, expected) => {
  const files = { ...plain(["index.html", "sub/my page.htm"]), "img/logo.gif": "x", "sub/café.pdf": "x" };
  const { pages } = await extractAll(
    { ...files, "sub/a.html": html("A", `Please see <a href="${written}">this</a>`) },
    { prefix: "old" },
  );
  expect(pages["sub/a.html"].node.body).toBe(`Please see <a href="${expected}">this</a>`);
  expect(pages["sub/a.html"].brokenLinks).toEqual(written === "gone.html" ? [written] : []);
});

test("links follow <base>", async () => {
  const page = (base) => html("A", `See ${base} <img src="logo.gif">`, `<base href="${base}">`);
  const { pages } = await extractAll({
    "a.html": page("img/"),
    "b.html": page("http://example.org/site/img/"),
    "img/logo.gif": "x",
  });
  for (const { node } of Object.values(pages)) expect(node.body).toContain('src="/files/img/logo.gif"');
});

test("includes are read from inside the folder only, and never run", async () => {
  const parent = tempFolder({
    "outside.txt": "SECRET",
    "site/db.php": "SECRET",
    "site/.env": "SECRET",
    "site/code.inc": "<% SECRET %>",
    "site/parts/one.html": 'One <!--#include file="two.inc" -->',
    "site/parts/two.inc": 'two <!--#include file="one.html" -->',
    "site/a.shtml": html(
      "A",
      `<!--#include virtual="/parts/one.html" --> three <!--#exec cmd="id" -->${["../outside.txt", "db.php", ".env", "code.inc"].map((name) => `<!--#include file="${name}"-->`).join("")}`,
    ),
  });
  const pages = await allPages(await LegacySite.open(join(parent, "site")));
  expect(each(pages, ({ node }) => words(node.body))).toEqual({ "a.shtml": "One two three" });
  expect(pages["a.shtml"].notes).toHaveLength(6);
});

test("a frameset or a redirect gives its address to the page that it shows", async () => {
  const { pages } = await extractAll({
    ...plain(["nav.html", "welcome.html"]),
    "index.html": '<frameset cols="150,*"><frame src="nav.html"><frame src="welcome.html"></frameset>',
    "moved.html": html("Moved", "It moved.", '<meta http-equiv="refresh" content="0; URL=index.html">'),
  });
  expect(Object.keys(pages)).toEqual(["welcome.html"]);
  expect(pages["welcome.html"].node).toMatchObject({
    alias: "index",
    formerAliases: ["index.html", "moved", "moved.html", "nav", "nav.html", "welcome", "welcome.html"],
  });
});

test("the report says what was skipped and what failed, and the rest is taken", async () => {
  const skipped = [
    ".git/x",
    "Templates/main.dwt",
    "_notes/x.html",
    "_vti_cnf/a.html",
    "a.php",
    "drafts/x.html",
    "sub/x.old.html",
  ];
  const { site } = await extractAll(
    { ...plain(["a.html", ...skipped]), "empty.html": "", "a.gif": "x" },
    { exclude: ["drafts/", "*.old.html"] },
  );
  const report = site.report();
  expect(report.skipped.map(({ code }) => code)).toEqual([
    "hidden",
    "template",
    "housekeeping",
    "housekeeping",
    "server-source",
    "excluded",
    "excluded",
  ]);
  expect(formatLegacyReport(report)).toContain("empty.html: not read: the file is empty.");
  expect(formatLegacyReport(report)).toMatch(/1 page and 1 asset taken, 7 skipped, 1 failed\.$/);
  expect(site.assets()).toMatchObject([{ path: "files/a.gif", oldPath: "a.gif" }]);
});

test("only assets are served, in any letter case, and nothing from outside", async () => {
  const names = [
    "img/Logo 1.gif",
    "a.svg",
    "a.php",
    "a.PHP.txt",
    "a.php~",
    ".env",
    "a.html",
    "cgi-bin/run",
    "web.config",
    "_private/x.txt",
  ];
  const parent = tempFolder({
    ...Object.fromEntries(names.map((name) => [`site/${name}`, "x"])),
    "secret.txt": "x",
  });
  const folder = join(parent, "site");
  const links = {
    "out.txt": "../secret.txt",
    up: "..",
    "code.txt": "a.php",
    "page.txt": "a.html",
    "same.gif": "img/Logo 1.gif",
    self: ".",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, name));
  const site = await LegacySite.open(folder, { prefix: "old", assets: "in-place" });
  expect((await site.findAsset("/Old/IMG/logo%201.GIF?v=1")).file).toBe(join(folder, "img/Logo 1.gif"));
  expect((await site.findAsset("/old/a.svg")).file).toMatch(/a\.svg$/);
  const refused = [
    ...names.slice(2),
    "A.PHP",
    "out.txt",
    "up/secret.txt",
    "code.txt",
    "page.txt",
    "../secret.txt",
    "%2e%2e%2fsecret.txt",
    "..%5csecret.txt",
    "a.svg%00",
    "%",
    "img",
    "",
  ];
  for (const path of refused) expect(await site.findAsset(`/old/${path}`), path).toBeUndefined();
  expect(await site.findAsset("/a.svg")).toBeUndefined();
  expect(site.assets().map(({ source }) => source)).toEqual(["a.svg", "img/Logo 1.gif", "same.gif"]);
  expect(site.findPage("/old/A.HTML")).toBe("old/a");
});

test("an inline drawing becomes a picture that can be served", async () => {
  const { site, pages } = await extractAll(
    { "a.html": html("A", '<p>Plan</p><svg viewBox="0 0 9 9"><text>Barn</text></svg>') },
    { assets: "in-place" },
  );
  expect(pages["a.html"].node.body).toContain('<img src="/a.html.drawing-1.svg"');
  expect((await site.findAsset("/a.html.drawing-1.svg")).content).toMatch(
    /^<svg xmlns="http:\/\/www.w3.org\/2000\/svg".*Barn/,
  );
});

test("a rescan names just the pages to extract again, which use the learned template", async () => {
  const page = (name, text) =>
    html(`${name} - Farm`, `<div>Hill Farm</div><p>${text}</p><div>Long Lane</div>`);
  const files = Object.fromEntries(
    Array.from({ length: 40 }, (_, n) => [`p${n}.html`, page(`P${n}`, `Text ${n}`)]),
  );
  files["p3.html"] = page("P3", 'Soon there is a <a href="new.html">new page</a>');
  files["p4.html"] = page("P4", '<!--#include file="part.inc"-->');
  const { site, folder, pages } = await extractAll({ ...files, "part.inc": "Old" });
  expect(await site.rescan()).toEqual({ changed: [], removed: [] });
  put(folder, "new.html", page("New", "Fresh"));
  put(folder, "p1.html", page("P1", "Edited text"));
  put(folder, "part.inc", "Newer");
  rmSync(join(folder, "p2.html"));
  const { changed, removed } = await site.rescan();
  expect(changed).toEqual(["new.html", "p1.html", "p3.html", "p4.html"]);
  expect(removed).toEqual([{ source: "p2.html", uuid: pages["p2.html"].node.uuid }]);
  expect((await allPages(site, changed))["new.html"].node).toMatchObject({
    title: "New",
    body: "<p>Fresh</p>",
  });
});

test("a single file brings only the assets that it uses", async () => {
  const folder = tempFolder({
    "a.html": html("A", 'See <img src="A.GIF">'),
    "a.gif": "x",
    "b.gif": "x",
    "b.html": "x",
  });
  const site = await LegacySite.open(join(folder, "a.html"));
  expect(each(await allPages(site), ({ node }) => node.body)).toEqual({
    "a.html": 'See <img src="/files/a.gif">',
  });
  expect(site.assets().map(({ source }) => source)).toEqual(["a.gif"]);
});

test("a preview shows a page before and after, with no script", async () => {
  const { site } = await extractAll({
    "a.html": html("A", "<p>One</p><p class=b>Two</p><script>x()</script>"),
  });
  const { before, after } = await site.preview("a.html", ".b");
  expect([before, after.node.body]).toEqual(['<p>One</p><p class="b">Two</p>', '<p class="b">Two</p>']);
  await expect(site.preview("../a.html")).rejects.toMatchObject({ code: "missing" });
});
