import { expect, test } from "vitest";
import { importItems } from "../../../../host-cms/features/import/index.ts";
import { readMarkdown } from "../../../../plugin/import/markdown/read.ts";
import { htmlOf } from "../../../../plugin/index.ts";
import { tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";

test("each mark leads to its note and back, through the filter", async () => {
  const { html, dropped } = await htmlOf("x[^a] y[^b] z[^a]\n\n[^b]: second\n[^a]: first", "markdown");
  const all = (pattern) => [...html.matchAll(pattern)].map((match) => match[1]);
  expect(dropped).toEqual([]);
  expect(all(/<li id="(\w+)"/g)).toEqual(["fn1", "fn2"]);
  expect(html).toMatch(/first.*second/s);
  expect(new Set(all(/href="#([^"]+)"/g))).toEqual(new Set(all(/ id="([^"]+)"/g)));
});

test.each([
  ["unused", "x\n\n[^1]: alpha\n\n[^2]: beta"],
  ["defined twice", "x[^1]\n\n[^1]: alpha\n[^1]: beta"],
  ["nested", "x[^1] y[^2]\n\n[^1]: alpha\n\n    [^2]: beta"],
  ["nested in an unused one", "x[^2]\n\n[^1]: alpha\n\n    [^2]: beta"],
  ["used by another", "x[^1]\n\n[^1]: alpha[^2]\n[^2]: beta"],
  ["labelled with a space", "x[^a b] alpha\n\n[^a b]: beta"],
])("the text of a note that is %s shows once", async (_name, body) => {
  const { html } = await htmlOf(body, "markdown");
  expect(
    html
      .replace(/<[^>]*>/g, "")
      .match(/alpha|beta/g)
      .sort(),
  ).toEqual(["alpha", "beta"]);
});

test("a caret before a bracket is text", async () => {
  expect((await htmlOf("Match ^[a-z] or [^0-9].", "markdown")).html).toBe("<p>Match ^[a-z] or [^0-9].</p>");
});

test("notes keep their links through an import, the file and a restore", async () => {
  const body = (b, image) =>
    `x[^1] y[^2]\n\n[^1]: [B](${b})\n\n    More ![p](${image})\n\n        [code](b.md)\n[^2]: b.md\n[^spare]: [B](${b})\n`;
  const site = await testSite({ mode: "newer" });
  const folder = tempFolder({ "a.md": body("b.md", "p.png"), "b.md": "B", "p.png": "png" });
  expect(await importItems(site.site, readMarkdown(folder))).toMatchObject({ created: 2, notices: [] });
  const node = await site.at("a");
  expect(node.body).toBe(body("/b", "/files/p.png"));
  expect(site.read("a.htm")).toMatch(/href="#fn1".*id="fn1".*href="b.htm".*src="files\/p.png"/s);

  await site.loseDatabase();
  await site.offprint.restore();
  expect(await site.at("a")).toMatchObject({ body: node.body, html: node.html, format: "markdown" });
  site.edit("a.htm", "More", "Less");
  await site.sync();
  expect((await site.at("a")).html).toBe(node.html.replace("More", "Less"));
});
