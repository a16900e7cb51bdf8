import { symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LIMITS } from "../../../../plugin/core/index.ts";
import { snapshot, tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";

const messages = (site) => site.outcome.reports.map(({ file, message }) => `${file}: ${message}`);

test.each([
  ["empty", () => "", /empty/],
  ["half saved", (text) => text.slice(0, text.indexOf("two")), /half saved/],
  [
    "marked by git",
    (text) => text.replace("<p>two", "\n<<<<<<< HEAD\n<p>a</p>\n=======\n<p>b</p>\n>>>>>>> other\n$&"),
    /conflict marker/,
  ],
  [
    "ambiguously dated",
    (text) => text.replace(/(DC.date" content=")[^"]*/, "$103/04/2005"),
    /ambiguous|could mean|either/,
  ],
  ["nested too deep", (text) => text.replace("two", "<span>".repeat(LIMITS.depth + 1)), /400/],
  [
    "from a later release",
    (text) => text.replace('version" content="1"', 'version" content="2"'),
    /Upgrade Offprint/,
  ],
])("a file that is %s is named, replaces nothing and stops nothing", async (_, spoil, cause) => {
  const site = await testSite({ mode: "aggressive" });
  const [node] = [await site.create("a"), await site.create("b")];
  const spoiled = spoil(site.read("a.htm"));
  site.write("a.htm", spoiled);
  site.edit("b.htm", "two", "2");
  expect(await site.sync()).toEqual(["read b.htm"]);
  expect(messages(site)).toEqual([expect.stringMatching(cause)]);
  expect([await site.fresh(node), site.read("a.htm")]).toEqual([node, spoiled]);
  await site.save(node, { title: "Saved" });
  expect(site.keptTexts()).toEqual([spoiled]);
});

test("a file past the size limit is refused by its size", async () => {
  const site = await testSite({ mode: "aggressive" });
  await site.create("a");
  truncateSync(site.path("a.htm"), 4 * 2 ** 30);
  await site.sync();
  expect(messages(site)).toEqual(["a.htm: not read: the file is larger than 32 MB. Split the page."]);
});

test("entities are not expanded", async () => {
  const site = await testSite({ mode: "aggressive" });
  const outside = tempFolder({ secret: "private" });
  site.write(
    "a.xhtml",
    `<!DOCTYPE html [<!ENTITY x SYSTEM "file://${outside}/secret">]><html><body><h1>A</h1><p>&x;</p></body></html>`,
  );
  await site.sync();
  expect((await site.at("a")).html).toBe("<p>&amp;x;</p>");
});

test("nothing is read or written through a symbolic link", async () => {
  const site = await testSite({ mode: "aggressive" });
  const outside = tempFolder({ "page.htm": "<h1>Private</h1>" });
  const node = await site.create("a");
  symlinkSync(outside, site.path("linked"));
  site.remove("a.htm");
  symlinkSync(join(outside, "page.htm"), site.path("a.htm"));
  await site.sync();
  expect(messages(site)).toEqual(Array(2).fill(expect.stringContaining("symbolic link")));
  const saves = [
    await site.nodes.save({ title: "B", alias: "linked/b" }),
    await site.save(node, { title: "Saved" }),
  ];
  for (const { problems } of saves) expect(problems[0].message).toContain("symbolic link");
  expect(snapshot(outside)).toEqual({ "page.htm": "<h1>Private</h1>" });
  expect((await site.dump()).map(({ title }) => title)).toEqual(["Saved", "B"]);
});
