import { expect, test } from "vitest";
import { normaliseAlias } from "../../../../../plugin/index.ts";
import { bySource, extractAll, html, plainPages } from "../sites.js";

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
  const { pages } = await extractAll(plainPages(names));
  expect(bySource(pages, ({ node }) => [node.alias, ...node.formerAliases])).toEqual({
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
    ...plainPages(Object.keys(aliases)),
    "c.html": html("Links", '<a href="a/">A</a>'),
  });
  expect(bySource(pages, ({ node }) => node.alias)).toEqual(aliases);
  expect(pages["c.html"]).toMatchObject({ brokenLinks: [], node: { body: '<a href="/a">A</a>' } });
});

test("uuids depend on the prefix and the source, not on where the folder is", async () => {
  const uuid = async (prefix) =>
    (await extractAll(plainPages(["a.html"]), { prefix })).pages["a.html"].node.uuid;
  expect(await uuid("/old/")).toBe(await uuid("old"));
  expect(await uuid("old")).not.toBe(await uuid("new"));
});

test("a frameset or a redirect gives its address to the page that it shows", async () => {
  const { pages } = await extractAll({
    ...plainPages(["nav.html", "welcome.html"]),
    "index.html": '<frameset cols="150,*"><frame src="nav.html"><frame src="welcome.html"></frameset>',
    "moved.html": html("Moved", "It moved.", '<meta http-equiv="refresh" content="0; URL=index.html">'),
  });
  expect(Object.keys(pages)).toEqual(["welcome.html"]);
  expect(pages["welcome.html"].node).toMatchObject({
    alias: "index",
    formerAliases: ["index.html", "moved", "moved.html", "nav", "nav.html", "welcome", "welcome.html"],
  });
});
