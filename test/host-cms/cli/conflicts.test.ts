import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { put } from "../../support/folders.ts";
import { commandSite } from "./support.ts";

test("conflicts shows its dates in the site's time zone, and gives UTC in JSON", async () => {
  const site = await commandSite({ mode: "newer" });
  const node = await site.create("a", { title: "Base" });
  put(site.archive, "a.htm", readFileSync(join(site.archive, "a.htm"), "utf8").replaceAll("Base", "File"));
  await site.save(node, { title: "CMS" });
  const [{ created }] = (await site.json("conflicts")).items;
  expect((await site.run("conflicts")).stdout).toContain(`(node 1, ${created})`);

  put(site.dir, "offprint.json", '{"timeZone": "asia/tokyo"}');
  const inTokyo = new Date(Date.parse(created) + 9 * 3_600_000).toISOString().slice(0, 19).replace("T", " ");
  expect((await site.run("conflicts")).stdout).toContain(`(node 1, ${inTokyo} Asia/Tokyo)`);
  expect((await site.json("conflicts")).items).toMatchObject([{ created }]);
});

test.each([
  ["newer", ["second", "item"]],
  ["aggressive", ["first", "second", "item"]],
])("in %s mode, conflicts show prints only the passages that clash", async (mode, passages) => {
  const site = await commandSite({ mode });
  const long = "word ".repeat(100);
  const body = (first, other) =>
    `<p>first ${first}</p><p>same</p><p>${long}second ${other} ${long}</p><ul><li>same</li><li>item ${other}</li></ul>`;
  const node = await site.create("a", { body: body("old", "old") });
  site.edit("a.htm", body("old", "old"), body("filed", "filed"));
  await site.save(node, { body: body("old", "typed") });
  const { stdout } = await site.run("conflicts", "show", "1");
  expect(stdout.match(/\w+(?= filed)/g)).toEqual(passages);
  expect(stdout).toMatch(/base ---\n… (word ){11}second old.*…\n.*cms ---.*second typed/s);
  expect([stdout.includes("same"), stdout.length < 1500]).toEqual([false, true]);
  if (mode === "newer")
    expect((await site.run("conflicts", "show", "1", "--whole")).stdout).toContain(body("old", "typed"));
});
