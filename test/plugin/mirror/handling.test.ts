import { renameSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { onBothDatabases, testSite } from "../../support/site.ts";

const aliases = async (site) => (await site.dump()).map(({ alias }) => alias);

onBothDatabases((open) => {
  test("a rename by case, and a folder moved whole, keep their nodes and links", async () => {
    const site = await open({ mode: "newer" });
    await site.create("a", { body: '<p><a href="/docs/b">b</a></p>' });
    const nested = await site.create("docs/b", { body: '<p><a href="/docs/c">c</a> <a href="/a">a</a></p>' });
    await site.create("docs/c");
    site.move("a.htm", "A.htm");
    site.move("docs", "deep/manual");
    await site.sync();
    expect(await aliases(site)).toEqual(["A", "deep/manual/b", "deep/manual/c"]);
    expect((await site.fresh(nested)).html).toBe(nested.html);
    await site.offprint.export();
    expect(site.read("A.htm")).toContain('href="deep/manual/b.htm"');
    expect(site.read("deep/manual/b.htm")).toContain('<a href="c.htm">c</a> <a href="../../A.htm">');
  });

  test("two files that swap names swap aliases", async () => {
    const site = await open({ mode: "newer" });
    for (const alias of ["a", "b"]) await site.create(alias);
    for (const [from, to] of ["at", "ba", "tb"]) site.move(`${from}.htm`, `${to}.htm`);
    await site.sync();
    expect((await site.dump()).map(({ title, alias }) => [title, alias])).toEqual([
      ["Title of a", "b"],
      ["Title of b", "a"],
    ]);
    expect(await site.sync()).toEqual([]);
  });

  test("a rename seen as a deletion and then an arrival keeps the node", async () => {
    const site = await open({ mode: "newer" });
    const [node] = [await site.create("a"), await site.create("other")];
    const text = site.read("a.htm");
    site.remove("a.htm");
    await site.sync();
    site.write("b.htm", text);
    await site.sync();
    expect(await site.fresh(node)).toMatchObject({ alias: "b", trashed: false });
    expect(site.outcome.notices).toMatchObject([{ message: expect.stringContaining("brought it back") }]);
  });

  test("two clones that each made a node with one id keep both", async () => {
    const [site, clone] = [await open({ mode: "newer" }), await testSite()];
    const [ours, theirs] = [await site.create("ours"), await clone.create("theirs")];
    expect(ours.id).toBe(theirs.id);
    site.write("theirs.htm", clone.read("theirs.htm"));
    await site.sync();
    expect(site.outcome.notices).toMatchObject([{ code: "renumbered" }]);
    expect(await site.dump()).toMatchObject([
      { id: 1, uuid: ours.uuid },
      { id: 2, uuid: theirs.uuid, alias: "theirs" },
    ]);
  });

  test("twins by case, suffix or length get files of their own, and restore whole", async () => {
    const site = await open({ mode: "newer" });
    const long = "Ж".repeat(130);
    for (const alias of [
      "Foo",
      "foo",
      "foo.html",
      "foo.php",
      "foo/b",
      "FOO/c",
      `${long}1`,
      `${long}2`,
      "con",
      "a:b",
      null,
    ])
      await site.create(alias, { body: '<p><a href="/foo">foo</a></p>' });
    expect(new Set(site.pages().map((file) => file.toLowerCase())).size).toBe(11);
    await expect(site.create("foo")).rejects.toThrow("belongs to node 2");
    const before = await site.dump();
    await site.loseDatabase();
    await site.offprint.restore();
    expect(await site.dump()).toEqual(before);
  });

  test("editors' scratch files and uploads become no nodes", async () => {
    const site = await open({ mode: "newer" });
    await site.create("a");
    for (const name of [
      ".a.htm.swp",
      "a.htm~",
      ".#a.htm",
      "#a.htm#",
      "4913",
      "a.htm.bak",
      "a.htm___jb_tmp___",
      "~$a.htm",
      "files/b.html",
      ".git/c.htm",
    ])
      site.write(name, site.read("a.htm"));
    expect([await site.sync(), site.outcome.reports]).toEqual([[], []]);
  });
});

describe("files as editors save them", () => {
  const body = '<p>Café “two”</p><p id="x"></p><p>after</p>';
  const latin = (text) => Buffer.from(text.replace("“", "\x93").replace("”", "\x94"), "latin1");
  const metas = /^ *<meta name.*\n/gm;

  test.each(
    Object.entries({
      "a BOM": (text) => `\uFEFF${text}`,
      "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
      "windows-1252": (text) => latin(text.replace("UTF-8", "windows-1252")),
      "windows-1252 labelled UTF-8": latin,
      CRLF: (text) => text.replaceAll("\n", "\r\n"),
      "upper-case tags": (text) => text.replace(/<\/?\w+/g, (tag) => tag.toUpperCase()),
      "reordered meta tags": (text) =>
        text.replace(metas, "").replace("</head>", `${text.match(metas).reverse().join("")}$&`),
      "stripped meta tags": (text) => text.replace(metas, ""),
      "no wrapper": (text) => text.replace(/<\/?div[^>]*>/g, ""),
      "an HTML 4 doctype": (text) =>
        text.replace("html>", 'HTML PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN">'),
      "self-closed elements": (text) => text.replace('"x"></p>', '"x"/>'),
      "another date spelling": (text) =>
        text.replace("2020-03-04T00:00:00Z", "Wed, 04 Mar 2020 01:00:00 +0100"),
    }),
  )("with %s, only the edit changes the node", async (_, resave) => {
    const site = await testSite({ mode: "newer" });
    const node = await site.create("a", { body, terms: { tags: ["x", "y"] }, created: "2020-03-04" });
    site.write("a.htm", resave(site.read("a.htm").replace("after", "edited")));
    expect(await site.sync()).toEqual(["read a.htm"]);
    const html = body.replace("after", "edited");
    expect(await site.fresh(node)).toEqual({
      ...node,
      html,
      body: html,
      revision: 2,
      modified: expect.any(String),
    });
  });

  test.each(["a.html", "a.xhtml", "a.HTM"])(
    "as %s, the node keeps its alias and the file its name",
    async (name) => {
      const site = await testSite({ mode: "newer" });
      const node = await site.create("a");
      renameSync(site.path("a.htm"), site.path(name));
      await site.sync();
      await site.save(node, { title: "Saved" });
      expect([site.pages(), await aliases(site)]).toEqual([[name], ["a"]]);
      expect(site.read(name)).toContain("<h1>Saved</h1>");
    },
  );

  test("text outside the wrapper is content, and added head elements survive a save", async () => {
    const site = await testSite({ mode: "newer" });
    const node = await site.create("a");
    site.edit("a.htm", "</body>", "<p>below</p></body>");
    site.edit("a.htm", "</head>", '<link rel="stylesheet" href="mine.css"></head>');
    await site.sync();
    await site.save(node, { title: "Saved" });
    expect(site.read("a.htm")).toMatch(/mine\.css.*<p>below<\/p>\s*<\/div>/s);
  });
});

describe("a Markdown node", () => {
  const source = "Some *text* and [a link](/b).\n\n- one\n- two\n";
  async function markdownSite() {
    const site = await testSite({ mode: "newer" });
    await site.create("b");
    return [site, await site.create("docs/a", { format: "markdown", body: source })];
  }

  test("keeps its source when the title, terms or layout of its file change", async () => {
    const [site, node] = await markdownSite();
    site.edit("docs/a.htm", /<h1>.*/, "<h1>Retitled</h1>");
    site.edit("docs/a.htm", "</head>", '<meta name="DC.subject" content="new"></head>');
    site.edit("docs/a.htm", /<li>/g, "\n    <li>");
    await site.sync();
    const expected = { title: "Retitled", terms: { tags: ["new"] }, format: "markdown", body: source };
    expect(await site.fresh(node)).toMatchObject(expected);
    await site.loseDatabase();
    await site.offprint.restore();
    expect(await site.fresh(node)).toMatchObject(expected);
  });

  test.each(["sync", "restore"])("becomes HTML when its content changes, and %s says so", async (job) => {
    const [site, node] = await markdownSite();
    site.edit("docs/a.htm", "<li>two", "<li>three");
    if (job === "restore") await site.loseDatabase();
    const { notices } = await site.offprint[job]();
    expect(notices).toMatchObject([{ message: expect.stringContaining("now HTML") }]);
    expect(await site.revisions(node)).toMatchObject([
      { format: "filtered_html", body: expect.stringMatching(/href="\/b".*three/s) },
      { format: "markdown", body: source },
    ]);
  });
});

test("links work from disk and read back as they were typed", async () => {
  const site = await testSite({ mode: "newer" });
  await site.create("소개/팀");
  const body = [
    `<p><a href="/${encodeURI("소개/팀")}?a=1#b">1</a> <a href="/node/1">2</a> <a href="/later">3</a></p>`,
    '<p><img src="/files/a.png?v=3" srcset="/files/a.png 1x, /files/b%20c.png 2x" alt=""></p>',
    '<p><a href="https://example.org/?to=/later">4</a> <code>href="/later"</code></p>',
  ].join("");
  const node = await site.create("docs/a", { body });
  await site.create("later");
  const file = site.read("docs/a.htm");
  const team = `../${encodeURI("소개/팀")}.htm`;
  for (const written of [
    `"${team}?a=1#b"`,
    `"${team}"`,
    '"../later.htm"',
    '"../files/a.png?v=3"',
    "../files/b%20c.png 2x",
    '?to=/later"',
    '<code>href="/later"',
  ])
    expect(file).toContain(written);
  await site.loseDatabase();
  await site.offprint.restore();
  expect(await site.fresh(node)).toEqual(node);
});

describe("a moved file whose link now leads to another page of the same name", () => {
  async function moved() {
    const site = await testSite({ mode: "newer" });
    for (const alias of ["contact", "d/contact"]) await site.create(alias);
    const node = await site.create("p", { body: '<p><a href="/contact">c</a> typo</p>' });
    site.move("p.htm", "d/p.htm");
    await site.sync();
    const links = async () => (await site.fresh(node)).html.match(/(?<=href=")[^"]*/g);
    return { site, links };
  }

  test("keeps its meaning through an edit, and through a restore in a clone", async () => {
    const { site, links } = await moved();
    site.edit("d/p.htm", "typo", "fixed");
    expect([await site.sync(), await links()]).toEqual([["read d/p.htm"], ["/contact"]]);
    site.remove(".offprint/local");
    await site.loseDatabase();
    await site.offprint.restore();
    expect(await links()).toEqual(["/contact"]);
  });

  test("can be mended, and then link to that page too", async () => {
    const { site, links } = await moved();
    site.edit("d/p.htm", '"contact.htm">c</a>', '"../contact.htm">c</a> <a href="contact.htm">d</a>');
    await site.sync();
    expect(await links()).toEqual(["/contact", "/d/contact"]);
  });
});

test.each([
  ["missing", (site, path) => site.remove(path), []],
  ["damaged", (site, path) => site.edit(path, "{", "<<<<<<< HEAD\n{"), [expect.stringContaining("*typed*")]],
])(
  "a restore says that a Markdown source is %s, and what is left of it is kept",
  async (state, spoil, kept) => {
    const site = await testSite();
    const node = await site.create("a", { format: "markdown", body: "*typed*" });
    spoil(site, `.offprint/sources/${node.uuid}.json`);
    await site.loseDatabase();
    const { notices } = await site.offprint.restore();
    expect(notices).toMatchObject([{ message: expect.stringContaining(`${node.uuid}.json, is ${state}`) }]);
    await site.save(node, { title: "Saved" });
    expect([site.shelved(), await site.sync()]).toEqual([kept, []]);
  },
);

test("another page's file put over a page's own is read, and said to be so once", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("a");
  await site.create("b");
  site.write("a.htm", site.read("b.htm"));
  await site.sync();
  expect(await site.fresh(node)).toMatchObject({ title: "Title of b", alias: "a" });
  expect(site.outcome.notices).toMatchObject([
    { message: expect.stringMatching(/another page's.*revision 1/) },
  ]);
  site.edit("a.htm", "<p>one", "<p>edited");
  expect([await site.sync(), site.outcome.notices]).toEqual([["read a.htm"], []]);
});
