import { expect, test } from "vitest";
import { importItems } from "../../../host-cms/features/import/index.ts";
import { testSite } from "../../support/site.ts";

test("tokens name nodes of the same import, however far ahead they are", async () => {
  const site = await testSite({ mirror: false });
  const bodies = { 1: "[node:2] [node:700:title] [node:3:title]", 700: "[node:1:title]" };
  async function* items() {
    for (let id = 1; id <= 700; id++) {
      const input = {
        id,
        title: `T${id}`,
        alias: `t${id}`,
        body: bodies[id],
        status: id === 3 ? "draft" : undefined,
      };
      yield { source: `line ${id}`, notes: [], input };
    }
  }
  expect(await importItems(site.site, items())).toMatchObject({ created: 700, problems: [] });
  expect((await site.nodes.get(1)).html).toBe('<a href="/t2">T2</a> T700 /node/3');
  expect((await site.nodes.get(700)).html).toBe("T1");
});

test("any save fills a node's tokens in afresh, but not text from a file that looks like one", async () => {
  const site = await testSite({ mode: "newer" });
  const target = await site.create("target");
  const holder = await site.create("holder", { body: "<p>[node:1:title]</p>" });
  const other = await site.create("other");
  site.edit("other.htm", "<p>one", "<p>[node:1]");
  await site.sync();
  await site.save(target, { status: "draft" });
  expect((await site.save(holder, { description: "new" })).node.html).toBe("<p>/node/1</p>");
  expect((await site.save(other, { description: "new" })).node.html).toContain("<p>[node:1]</p>");
});
