import { mkdirSync } from "node:fs";
import { expect, test } from "vitest";
import { listFiles } from "../../../support/folders.ts";
import { onBothDatabases, testSite } from "../../../support/site.ts";

onBothDatabases((open) => {
  test("twins by case, suffix or length get files of their own, and restore whole", async () => {
    const site = await open({ mode: "newer" });
    const long = "Ж".repeat(130);
    for (const alias of [
      "Foo",
      "foo",
      "foo.html",
      "foo.php",
      "foo/b",
      "FOO/c",
      `${long}1`,
      `${long}2`,
      "con",
      "a:b",
      null,
    ])
      await site.create(alias, { body: '<p><a href="/foo">foo</a></p>' });
    expect(new Set(site.pages().map((file) => file.toLowerCase())).size).toBe(11);
    await expect(site.create("foo")).rejects.toThrow("belongs to node 2");
    const before = await site.dump();
    await site.loseDatabase();
    await site.offprint.restore();
    expect(await site.dump()).toEqual(before);
  });
});

test("a file of no node is not overwritten by a node that wants its name", async () => {
  const site = await testSite();
  site.write("a.htm", "<h1>Mine</h1>");
  mkdirSync(site.path("b.htm"));
  for (const alias of ["a", "b"]) await site.create(alias);
  expect(site.read("a.htm")).toBe("<h1>Mine</h1>");
  expect(listFiles(site.archive).filter((file) => /^[ab]~\w{8}\.htm$/.test(file))).toHaveLength(2);
});
