import { renameSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { onBothDatabases, testSite } from "../../../support/site.ts";

const aliases = async (site) => (await site.dump()).map(({ alias }) => alias);

onBothDatabases((open) => {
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
