import { expect, test } from "vitest";
import { onBothDatabases, testSite } from "../../../support/site.ts";

const aliases = async (site) => (await site.dump()).map(({ alias }) => alias);

onBothDatabases((open) => {
  test("a rename by case, and a folder moved whole, keep their nodes and links", async () => {
    const site = await open({ mode: "newer" });
    await site.create("a", { body: '<p><a href="/docs/b">b</a></p>' });
    const nested = await site.create("docs/b", { body: '<p><a href="/docs/c">c</a> <a href="/a">a</a></p>' });
    await site.create("docs/c");
    site.move("a.htm", "A.htm");
    site.move("docs", "deep/manual");
    await site.sync();
    expect(await aliases(site)).toEqual(["A", "deep/manual/b", "deep/manual/c"]);
    expect((await site.fresh(nested)).html).toBe(nested.html);
    await site.offprint.export();
    expect(site.read("A.htm")).toContain('href="deep/manual/b.htm"');
    expect(site.read("deep/manual/b.htm")).toContain('<a href="c.htm">c</a> <a href="../../A.htm">');
  });

  test("two files that swap names swap aliases", async () => {
    const site = await open({ mode: "newer" });
    for (const alias of ["a", "b"]) await site.create(alias);
    for (const [from, to] of ["at", "ba", "tb"]) site.move(`${from}.htm`, `${to}.htm`);
    await site.sync();
    expect((await site.dump()).map(({ title, alias }) => [title, alias])).toEqual([
      ["Title of a", "b"],
      ["Title of b", "a"],
    ]);
    expect(await site.sync()).toEqual([]);
  });

  test("a rename seen as a deletion and then an arrival keeps the node", async () => {
    const site = await open({ mode: "newer" });
    const [node] = [await site.create("a"), await site.create("other")];
    const text = site.read("a.htm");
    site.remove("a.htm");
    await site.sync();
    site.write("b.htm", text);
    await site.sync();
    expect(await site.fresh(node)).toMatchObject({ alias: "b", trashed: false });
    expect(site.outcome.notices).toMatchObject([{ message: expect.stringContaining("brought it back") }]);
  });

  test("two clones that each made a node with one id keep both", async () => {
    const [site, clone] = [await open({ mode: "newer" }), await testSite()];
    const [ours, theirs] = [await site.create("ours"), await clone.create("theirs")];
    expect(ours.id).toBe(theirs.id);
    site.write("theirs.htm", clone.read("theirs.htm"));
    await site.sync();
    expect(site.outcome.notices).toMatchObject([{ code: "renumbered" }]);
    expect(await site.dump()).toMatchObject([
      { id: 1, uuid: ours.uuid },
      { id: 2, uuid: theirs.uuid, alias: "theirs" },
    ]);
  });
});

test("another page's file put over a page's own is read, and said to be so once", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("a");
  await site.create("b");
  site.write("a.htm", site.read("b.htm"));
  await site.sync();
  expect(await site.fresh(node)).toMatchObject({ title: "Title of b", alias: "a" });
  expect(site.outcome.notices).toMatchObject([
    { message: expect.stringMatching(/another page's.*revision 1/) },
  ]);
  site.edit("a.htm", "<p>one", "<p>edited");
  expect([await site.sync(), site.outcome.notices]).toEqual([["read a.htm"], []]);
});
