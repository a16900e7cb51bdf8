import { posix } from "node:path";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { loadContentsMarkup } from "../../../../plugin/mirror/contents/markup.ts";
import { renderContents } from "../../../../plugin/mirror/contents/render.ts";
import { listedPage } from "../../../../plugin/mirror/contents/views.ts";
import { testSite } from "../../../support/site.ts";

const START = "START-HERE.html";

/** Parses a file as XML, and gives the text and target of each link. */
function linksOf(path, text) {
  const [parser, links] = [new SaxesParser(), []];
  let href: string | undefined;
  parser.on("opentag", ({ name, attributes }) => {
    href = name === "a" ? attributes.href : undefined;
  });
  parser.on("text", (title) => {
    if (href)
      links.push([title, posix.join(posix.dirname(path), decodeURIComponent(href.replace(/#.*/, "")))]);
    href = undefined;
  });
  parser.write(text).close();
  return links;
}

test("it leads to every page by folder, date and tag, marks drafts, and keeps titles as text", async () => {
  const site = await testSite();
  const title = '<b>R&D</b> &amp; {1} "more"';
  await site.create("소개/what?", {
    title,
    terms: { tags: ["a&b"], category: ["News"] },
    created: "2003-04-05",
  });
  await site.create("plan", { status: "draft" });
  await site.restart();
  const text = site.read(START);
  expect(linksOf(START, text).filter(([some]) => some === title)).toEqual(
    Array(4).fill([title, "소개/what%3F.htm"]),
  );
  for (const heading of ["/소개/", "2003-04", "a&amp;b", "category: News"])
    expect(text).toContain(`>${heading}</h3>`);
  expect(text.match(/^.*>Draft<.*$/gm)).toEqual(Array(2).fill(expect.stringContaining("plan.htm")));
  expect(text).not.toContain("<script");
});

test("it is never a node, even as a copy, and comes back when it is removed", async () => {
  const site = await testSite({ mode: "aggressive" });
  await site.create("a");
  const text = site.read(START);
  site.write("copy.html", text);
  site.remove(START);
  expect([await site.sync(), site.read(START)]).toEqual([[], text]);
  expect(site.outcome.reports).toMatchObject([{ file: "copy.html", state: "unreadable" }]);
  await site.loseDatabase();
  await site.sync({ mode: "passive" });
  expect(site.read(START), "before a restore").toBe(text);
  await site.offprint.restore();
  expect(await site.dump()).toHaveLength(1);
});

test("someone's own file of that name is kept, and a node's file stays its node's", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("START-HERE");
  site.move("START-HERE.htm", START);
  await site.sync();
  expect([(await site.fresh(node)).trashed, site.pages()]).toEqual([false, ["START-HERE.htm"]]);
  site.write(START, "<h1>Mine</h1>");
  await site.sync();
  expect([site.keptTexts(), site.read(START)]).toEqual([
    ["<h1>Mine</h1>"],
    expect.stringContaining("Start here"),
  ]);
});

test("while watching, it follows a save with no sync", async () => {
  const site = await testSite();
  await site.offprint.watch();
  await site.create("a");
  await expect.poll(() => site.read(START), { timeout: 30_000 }).toContain("Title of a");
});

test("a large archive gets lists of a readable size, of which a new page changes one for each view", async () => {
  const markup = await loadContentsMarkup();
  const pageOf = (at) =>
    listedPage(`p${at}.htm`, [`P${at}`, `${2000 + (at % 9)}-01-01`, 0, { tags: ["all"] }]);
  const pages = Array.from({ length: 6000 }, (_, at) => pageOf(at));
  const files = new Map(renderContents(markup, pages));
  const linksIn = (path) => [...new Set(linksOf(path, files.get(path)).map(([, target]) => target))];
  expect(linksIn(START)).toHaveLength(3);
  for (const index of linksIn(START)) {
    const parts = linksIn(index).filter((path) => path !== START);
    expect(parts.length).toBeGreaterThan(2);
    expect(parts.flatMap(linksIn).filter((path) => path.endsWith(".htm"))).toHaveLength(pages.length);
  }
  const after = [...renderContents(markup, [...pages, pageOf(6000)])];
  expect(after.filter(([path, text]) => files.get(path) !== text)).toHaveLength(3);
});
