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
