import { expect, test } from "vitest";
import { testSite } from "../../../../support/site.ts";
import { loggedIn } from "../client.ts";

test("revisions name their origin, show what changed, and revert without moving or publishing", async () => {
  const site = await testSite({ mode: "aggressive" });
  const node = await site.create("a");
  site.edit("a.htm", "two", '<a href="/b">deux</a>');
  await site.sync();
  const admin = await loggedIn(site);
  await (await admin.open("/admin/nodes/1")).press("Unpublish", { alias: "b" });
  expect((await admin.open("/admin/nodes/1/revisions")).all(".sentence")).toEqual([
    "saved in the CMS by admin",
    "read from the file",
    "saved in the CMS",
  ]);
  const second = await admin.open("/admin/nodes/1/revisions/2");
  expect([second.all("del"), second.all("ins")]).toEqual([["two"], ['<a href="/b">deux</a>']]);
  await (await admin.open("/admin/nodes/1/revisions/1")).press("Revert");
  expect(await site.fresh(node)).toMatchObject({ body: node.body, alias: "b", status: "draft", revision: 4 });
  expect(site.read("b.htm")).toContain("<p>two</p>");
});

test("a comparison marks the changed words, and not the space after them", async () => {
  const site = await testSite();
  await site.save(await site.create("a", { body: "<p>This site is old</p>" }), {
    body: "<p>This fine page is old</p>",
  });
  const page = await (await loggedIn(site)).open("/admin/nodes/1/revisions/2");
  expect([page.all("del"), page.all("ins")]).toEqual([["site"], ["fine page"]]);
});
