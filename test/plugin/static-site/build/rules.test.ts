import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openStaticSiteBuilder } from "../../../../host-cms/features/static-site/index.ts";
import { put } from "../../../support/folders.ts";
import { onBothDatabases } from "../../../support/site.ts";
import { brokenOnDisk, buildable, lines } from "./support.ts";

const echo = ({ params }) => JSON.stringify(params);
const under = (site, start) => site.files().filter((file) => file.startsWith(start));

test("parameters come from a list, a range, a generator or a named provider", async () => {
  async function* titles({ nodes }) {
    for (const { title } of await nodes()) yield { title };
  }
  const pages = [
    { route: "/r/list/:name", params: ["a", { name: "ü b" }], template: echo },
    { route: "/r/range/:n/", params: { from: 1, to: 5, step: 2 }, template: echo },
    { route: "/r/made/:title", params: titles, template: echo },
    { route: "/r/named/:n", params: "numbers", template: echo },
    { route: "/r/style", template: () => ({ body: "p{}", type: "text/css" }) },
    { route: "/r/bytes", template: () => new Uint8Array([0, 255]) },
  ];
  const site = await buildable({}, { pages, providers: { numbers: async () => [7] } });
  await site.create("one", { title: "One" });
  await site.create("two", { title: "Draft", status: "draft" });
  expect((await site.build()).problems).toEqual([]);
  expect(under(site, "r/").map((file) => file.slice(2))).toEqual([
    ...["bytes.bin", "list/a.html", "list/ü b.html", "made/One.html", "named/7.html"],
    ...["range/1/index.html", "range/3/index.html", "range/5/index.html", "style.css"],
  ]);
  expect(site.built("r/range/3/index.html")).toBe('{"n":3}');
});

onBothDatabases((open) => {
  test("a content query captures the host's pages under dated names, and follows saves", async () => {
    const nodes = { type: "post", terms: { tags: "news" }, under: "blog", from: "2020-01-01", limit: 5 };
    const pages = [{ route: "/node/:id", params: { nodes }, output: "archives/:year/:month/:day/:id.html" }];
    const site = await buildable({}, { pages }, open);
    const post = { type: "post", terms: { tags: ["news"] }, created: "2021-03-04T23:00:00Z" };
    const first = await site.create("blog/first", post);
    for (const [name, other] of Object.entries({
      a: { type: "page" },
      b: { terms: {} },
      c: { created: "2019-01-01" },
      d: { status: "draft" },
    }))
      await site.create(`blog/${name}`, { ...post, ...other });
    await site.create("elsewhere", post);
    const builder = await openStaticSiteBuilder(site.site);
    expect((await builder.run()).problems).toEqual([]);
    expect(under(site, "archives")).toEqual(["archives/2021/03/04/1.html"]);
    expect(brokenOnDisk(site.out)).toEqual([]);
    await site.save(first, { title: "Moved", created: "2022-01-02" });
    await builder.run({ quick: true });
    expect(under(site, "archives")).toEqual(["archives/2022/01/02/1.html"]);
    expect(site.built("archives/2022/01/02/1.html")).toContain("<h1>Moved</h1>");
  });
});

test("a rule sets a query, an encoding and minifying", async () => {
  const pages = [
    { route: "/search", params: ["pears"], query: { q: ":word" }, output: "found/:word.html" },
    { route: "/latin", encoding: "ISO-8859-1", minify: true },
  ];
  const site = await buildable({}, { pages });
  await site.create("latin", { body: "<p>café ☃ pears</p>" });
  await site.create("other", { body: "<p>apples</p>" });
  expect((await site.build()).problems).toEqual([]);
  expect(site.built("found/pears.html").match(/<h2>.*?<\/h2>/g)).toEqual([
    '<h2><a href="../latin.html">Title of latin</a></h2>',
  ]);
  const latin = readFileSync(join(site.out, "latin.html"), "latin1");
  expect(latin).toMatch(/<meta charset="?ISO-8859-1.*<p>café &#9731; pears<\/p>/s);
  expect(latin).toContain("</head><body>");
});

test("two rules that claim one file are an error that names both", async () => {
  const pages = [
    { route: "/a", output: "same.html", template: () => "a" },
    { route: "/b", output: "Same.html", template: () => "b" },
  ];
  const site = await buildable({}, { pages });
  expect(lines((await site.build()).problems)).toEqual([
    expect.stringMatching(/^same.html: claimed by both page rule 1 \(\/a\).* and page rule 2 \(\/b\)/),
  ]);
});

test("an error page is never written, and a value cannot lead out of the folder", async () => {
  const pages = [
    { route: "/missing" },
    { route: "/hidden" },
    { route: "/throws", template: () => Promise.reject(new Error("no data")) },
    { route: "/status", template: () => ({ status: 500, body: "Server error" }) },
    { route: "/v/:name", params: ["../../out", "fine"], template: echo },
  ];
  const site = await buildable({}, { pages });
  await site.create("hidden", { status: "draft" });
  const { problems } = await site.build();
  expect(problems.map(({ item }) => item).sort()).toEqual([
    "/hidden",
    "/missing",
    "/status",
    "/throws",
    "page rule 5 (/v/:name)",
  ]);
  expect(site.files().filter((file) => /missing|hidden|throws|status|^v/.test(file))).toEqual([
    "v/fine.html",
  ]);
});

test("a provider that fails leaves its pages as they were", async () => {
  let items = () => ["a"];
  const site = await buildable({}, { pages: [{ route: "/p/:x", params: () => items(), template: echo }] });
  await site.build();
  items = () => Promise.reject(new Error("offline"));
  for (const _ of [1, 2]) {
    expect(lines((await site.build({ force: true })).problems)).toEqual([
      expect.stringMatching(/left as they are: offline/),
    ]);
    expect(under(site, "p/")).toEqual(["p/a.html"]);
  }
  items = () => ["b"];
  await site.build();
  expect(under(site, "p/")).toEqual(["p/b.html"]);
});

test.each([
  [{ route: "news" }, /page rule 1 \(news\): it needs a "route" that starts with a slash/],
  [{ route: "/a", outptu: "x" }, /"outptu" is not an option/],
  [{ route: "/a", params: { nodes: { tag: "x" } } }, /"tag" is not a condition/],
  [{ route: "/a", encoding: "klingon" }, /no encoding "klingon"/],
])("a rule that is written wrongly stops the build before it starts: %j", async (rule, message) => {
  await expect((await buildable({}, { pages: [rule] })).build()).rejects.toThrow(message);
});

test("renders an XML data file through a stylesheet", async () => {
  const pages = [{ route: "/staff/:team", params: ["red"], xml: "staff.xml", xsl: "staff.xsl" }];
  const site = await buildable({}, { pages });
  put(site.dir, "staff.xml", '<staff><p team="red">Ann</p><p team="blue">Bo</p></staff>');
  put(
    site.dir,
    "staff.xsl",
    `<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" expand-text="yes">
<xsl:output method="html" indent="no"/><xsl:param name="team"/>
<xsl:template match="/"><html><a href="/">{//p[@team = $team]}</a></html></xsl:template></xsl:stylesheet>`,
  );
  expect((await site.build()).problems).toEqual([]);
  expect(site.built("staff/red.html")).toContain('<a href="../index.html">Ann</a>');
  put(site.dir, "staff.xml", "<staff>\n<p></staff>");
  expect(lines((await site.build()).problems)).toEqual([expect.stringMatching(/staff\.xml:2/)]);
});

test.each(["/node/:id", "/:alias"])("an output copies the page at %s, and links stay", async (route) => {
  const site = await buildable({}, { pages: [{ route, params: { nodes: {} }, output: "copy/:id.html" }] });
  await site.create("about", { body: '<a href="/node/2">two</a>' });
  await site.nodes.save({ title: "No alias" });
  expect(await site.build()).toMatchObject({ problems: [], brokenLinks: [] });
  expect(site.files()).toEqual(
    expect.arrayContaining(["about.html", "node/2.html", "copy/1.html", "copy/2.html"]),
  );
  expect(site.built("about.html")).toContain('<a href="node/2.html">two</a>');
  expect(site.built("sitemap.xml")).not.toContain("copy/");
});

test("a page that a rule displaces is told, but not one that it stands for", async () => {
  const pages = [
    { route: "/c1", output: "about.html", template: () => "<p>c1" },
    { route: "/node/2", output: "team.html", encoding: "ISO-8859-1" },
  ];
  const site = await buildable({}, { pages });
  for (const alias of ["about", "team"]) await site.create(alias);
  for (const _ of [1, 2])
    expect(lines((await site.build()).problems)).toEqual([
      expect.stringMatching(/^about.html: taken by page rule 1 .* so \/about is in about~\w{8}.html instead/),
    ]);
  expect(under(site, "team")).toEqual(["team.html"]);
  expect(site.built("team.html")).toContain("ISO-8859-1");
});

test("a built search has all its results, and no link that needs a server", async () => {
  const pages = [{ route: "/search", query: { q: "ripe pears" }, output: "pears.html" }];
  const site = await buildable({ pageSize: 1, baseUrl: "https://example.org" }, { pages });
  for (const alias of ["a", "b"]) await site.create(alias, { body: "<p>ripe pears</p>" });
  expect(await site.build()).toMatchObject({ problems: [], brokenLinks: [] });
  expect(site.built("pears.html").match(/<h2>/g)).toHaveLength(2);
  await site.create("search");
  await site.build();
  expect(site.built("pears.html").match(/<h2>/g)).toHaveLength(2);
});
