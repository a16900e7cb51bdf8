import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fillSite, replacing, spoil } from "../../plugin/mirror/verify/support.ts";
import { commandSite } from "./support.ts";

test("verify goes on without a database that is damaged or gone, and creates none", async () => {
  const site = await commandSite();
  await fillSite(site);
  await site.close();
  writeFileSync(join(site.dir, "data/offprint.sqlite"), "not a database, but long enough to be read as one");
  expect(await site.run("verify")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^The archive is whole\. Read 3 pages, 1 source and 2 uploads/),
    stderr: expect.stringContaining("checked without it"),
  });
  rmSync(join(site.dir, "data"), { recursive: true });
  spoil(site.path("about.htm"), replacing("Price 100", "Price 900"));
  expect(await site.run("verify")).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^about\.htm: it is damaged/),
  });
  expect(readdirSync(site.dir).sort()).toEqual(["archive", "offprint.json"]);
});
