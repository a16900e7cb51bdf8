import { describe, expect, test } from "vitest";
import { testSite } from "../../../support/site.ts";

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
    expect([site.keptTexts(), await site.sync()]).toEqual([kept, []]);
  },
);
