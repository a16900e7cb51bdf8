import { expect, test } from "vitest";
import { LegacySite } from "../../../../../plugin/import/legacy/index.ts";
import { tempFolder } from "../../../../support/folders.ts";
import { bySource, extractAll, html, prose } from "../sites.js";

const page = (topic, more = "", head = "") => html(topic, `<main>${prose(topic)}${more}</main>`, head);
const addresses = (pages) => bySource(pages, ({ node }) => [node.alias, ...node.formerAliases]);
const links = ({ node }) => [...node.body.matchAll(/(?:href|src)="([^"]*)"/g)].map(([, url]) => url);
const codes = (site) => Object.fromEntries(site.report().skipped.map(({ item, code }) => [item, code]));

test("a wget mirror's pages are known by their content, and get clean aliases", async () => {
  const targets = [
    "index.html?p=12",
    "index.php?page=tools",
    "about",
    "node%3Fpage=1.html#end",
    "/node?page=1",
  ];
  const { pages, site } = await extractAll({
    "index.html": page(
      "Home",
      `${targets.map((url) => `<p>See also <a href="${url}">this</a>.</p>`).join("")}<img src="img/heap.png?w=300">`,
    ),
    "index.html?p=12": page("Compost"),
    "index.php?page=tools": page("Tools"),
    "node?page=1.html": page("Older"),
    "view.asp@id=3.html": page("Windows"),
    about: page("About"),
    "contact.php": page("Contact"),
    "mail.php": page("Mail", "<?php $password = 1; ?>"),
    "mail.php?to=1": page("Mail", "<?php $password = 1; ?>"),
    "img/heap.png?w=300": "png",
    LICENSE: "Do as you like.",
  });
  expect(addresses(pages)).toEqual({
    "index.html": ["index", "index.html"],
    "index.html?p=12": ["p-12", "index.html?p=12", "index?p=12"],
    "index.php?page=tools": ["tools", "index.php?page=tools", "index?page=tools"],
    "node?page=1.html": ["node/page-1", "node?page=1", "node?page=1.html"],
    "view.asp@id=3.html": ["view/id-3", "view.asp?id=3", "view.asp@id=3.html"],
    about: ["about", "about/index.html"],
    "contact.php": ["contact", "contact.php"],
  });
  const expected = [
    "/p-12",
    "/tools",
    "/about",
    "/node/page-1#end",
    "/node/page-1",
    "/files/img/heap-w-300.png",
  ];
  expect(links(pages["index.html"])).toEqual(expected);
  expect(codes(site)).toEqual({ "mail.php": "server-source", "mail.php?to=1": "server-source" });
  for (const path of ["/about", "/contact.php", "/mail.php%3Fto=1"])
    expect(await site.findAsset(path)).toBeUndefined();
});

test("copies of a page become one node, but only in what a CMS made", async () => {
  const { pages } = await extractAll({
    "index.html": page("Home"),
    "index.html?p=7.html": page("Newts", '<img src="a.png">'),
    "newts/index.html": page("Newts", '<img src="../a.png">'),
    "newts/index.html?replytocom=2.html": page("Newts", "<p>Reply to Ann</p>"),
    "newts/index.html?size=small.html": page("Newts", '<img src="../small.png">'),
  });
  expect(Object.keys(pages)).toEqual(["index.html", "newts/index.html", "newts/index.html?size=small.html"]);
  expect(addresses(pages)["newts/index.html"]).toEqual(
    expect.arrayContaining(["newts", "index?p=7", "newts?replytocom=2"]),
  );
  const byHand = await extractAll({ "a.html": page("Newts"), "b.html": page("Newts") });
  expect(Object.keys(byHand.pages)).toEqual(["a.html", "b.html"]);
});

test("an HTTrack project gives the site in it, under the URLs that its comments name", async () => {
  const saved = (url, text) =>
    `<!-- Mirrored from pond.example/${url} by HTTrack Website Copier/3.x -->${text}`;
  const refresh = (url) => `<meta http-equiv="Refresh" content="0; URL=${url}">`;
  const { pages, site } = await extractAll({
    "index.html": html("Local index - HTTrack", prose("Projects"), refresh("pond.example/index.html")),
    "hts-cache/doit.log": "user:password",
    "pond.example/index.html": saved(
      "",
      page(
        "Home",
        '<p>See <a href="view1a2b.html?id=3">this</a> and <a href="http://www.pond.example/about.php">that</a>.</p>',
      ),
    ),
    "pond.example/about.html": saved("about.php", page("About")),
    "pond.example/view1a2b.html": saved("view.php?id=3", page("Newts")),
    "pond.example/index0b69.html": saved("?p=14", html("Page has moved", "", refresh("about.html"))),
    "pond.example/a.png": "png",
  });
  expect(addresses(pages)).toEqual({
    "pond.example/index.html": ["index", "index.html"],
    "pond.example/about.html": ["about", "about.html", "about.php", "index0b69.html", "index?p=14"],
    "pond.example/view1a2b.html": ["view/id-3", "view.php?id=3", "view1a2b.html"],
  });
  expect(links(pages["pond.example/index.html"])).toEqual(["/view/id-3", "/about"]);
  expect(site.assets().map(({ oldPath }) => oldPath)).toEqual(["a.png"]);
});

test("feeds, verification files, error pages and editors' files are no pages, unlike pages about them", async () => {
  const others = {
    "404.html": html("Oops", "<p>No such page.</p>"),
    "errors/forbid.shtml": html("Oops", "<p>No.</p>"),
    "feed/index.html": '<?xml version="1.0"?><rss version="2.0"></rss>',
    "google0123456789abcdef.html": "google-site-verification: google0123456789abcdef.html",
    "js/tinymce/about.htm": page("About the editor"),
    "modules/dialog.htm": html("{$dialog_title}", "<form></form>"),
  };
  const kept = ["docs/tinymce/setup.html", "errors/logging.html", "google-in-2004.html", "hymns/404.html"];
  const files = Object.fromEntries(kept.map((name) => [name, page(name)]));
  const { site } = await extractAll({ ...others, ...files, "js/tinymce/editor.js": "" });
  expect([site.sources, Object.keys(codes(site))]).toEqual([kept, Object.keys(others)]);
});

test("skipped pictures and documents are taken if a page offers them, unless they look private", async () => {
  const offered = {
    "_borders/crest.png": "png",
    "issues.json": '[{"title": "Leak", "status": "open"}]',
    "notes.md": "---\ntitle: Notes\n---\nText",
  };
  const hidden = {
    "posts.json": '[{"title": "A", "status": "draft"}]',
    "plan.md": "---\ndraft: true\n---\nA",
  };
  const anchors = Object.keys({ ...offered, ...hidden }).map((name) => `<a href="${name}">a</a>`);
  const unlinked = {
    "_borders/other.png": "png",
    "_borders/top.htm": page("Top"),
    "more.md": offered["notes.md"],
  };
  const { site } = await extractAll({
    ...offered,
    ...hidden,
    ...unlinked,
    "index.htm": page("Home", anchors.join("")),
  });
  expect(site.assets().map(({ source }) => source)).toEqual(Object.keys(offered));
  for (const name of Object.keys({ ...offered, ...hidden, ...unlinked }))
    expect([name, (await site.findAsset(`/${name}`)) !== undefined]).toEqual([name, name in offered]);
});

test("finished HTML with a GitHub theme in _config.yml is a legacy site, unless Jekyll would hide a part", async () => {
  const files = { "_config.yml": "theme: jekyll-theme-cayman", "index.html": page("Home"), "README.md": "A" };
  const site = await LegacySite.open(tempFolder(files));
  expect([site.sources, await site.findAsset("/_config.yml")]).toEqual([["index.html"], undefined]);
  for (const more of [{ "_config.yml": "exclude: [a]" }, { "a/_b.html": "b" }, { "a.html": "---\n---\nA" }])
    await expect(LegacySite.open(tempFolder({ ...files, ...more }))).rejects.toMatchObject({
      code: "generator-source",
    });
});

test("a site without an index opens on its home page", async () => {
  const { pages } = await extractAll({ "Willkommen.html": page("Start"), "a.html": page("A") });
  expect(addresses(pages)["Willkommen.html"]).toEqual(["index", "Willkommen", "Willkommen.html"]);
});
