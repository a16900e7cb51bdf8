import { expect, test } from "vitest";
import { testSite } from "../../../../support/site.ts";
import { loggedIn } from "../client.ts";

test("a conflict is closed by saving a merged version", async () => {
  const site = await testSite({ mode: "aggressive" });
  const node = await site.create("a");
  const copy = site.read("a.htm");
  await site.save(node, { body: node.body.replace("two", "zwei") });
  site.write("a.htm", copy.replace("two", "deux"));
  await site.sync();
  const form = await (await loggedIn(site, "editor")).open("/admin/conflicts/1/merge");
  expect([form.all("del"), form.all("ins")]).toEqual([["zwei"], ["deux"]]);
  expect(form.document.querySelector(".back").getAttribute("href")).toBe("/admin/conflicts/1");
  expect((await form.press("Save and resolve", { title: "" })).status).toBe(400);
  expect(await site.offprint.conflicts()).toHaveLength(1);
  await form.press("Save and resolve", { body: "<p>zwei deux</p>" });
  expect(await site.offprint.conflicts()).toEqual([]);
  expect(site.read("a.htm")).toContain("zwei deux");
});
