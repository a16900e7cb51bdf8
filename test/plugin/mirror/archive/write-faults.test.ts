import fs, { renameSync } from "node:fs";
import { expect, test } from "vitest";
import { listFiles } from "../../../support/folders.ts";
import { onBothDatabases, testSite } from "../../../support/site.ts";

async function createMany(site, count) {
  await site.nodes.saveMany(
    Array.from({ length: count }, (_, index) => ({ title: `Page ${index}`, alias: `p${index}` })),
  );
}

function failing(call, code) {
  const fail = () => {
    throw Object.assign(new Error(code), { code });
  };
  return { ...fs, [call]: fail };
}

onBothDatabases((open) => {
  test.each([
    ["writeFileSync", "ENOSPC", "the disk is full"],
    ["renameSync", "EROFS", "read-only"],
    ["renameSync", "EACCES", "permission was denied"],
  ])(
    "when %s fails with %s the save holds, the person is told, and a sync catches up",
    async (call, code, why) => {
      const site = await open({ mode: "newer" });
      const node = await site.create("a");
      const before = site.read("a.htm");
      await site.offprint.configure({ fs: failing(call, code) });
      const { problems } = await site.save(node, { title: "Saved" });
      expect(problems).toMatchObject([
        { item: "a.htm", code: "unwritten", message: expect.stringContaining(why) },
      ]);
      expect([(await site.fresh(node)).title, site.read("a.htm")]).toEqual(["Saved", before]);
      await site.offprint.configure({ fs });
      expect([await site.sync(), await site.offprint.reports()]).toEqual([["write a.htm"], []]);
    },
  );
});

test("a file that an editor renames into place during a save is not replaced unseen", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("a");
  site.write(".swap", site.read("a.htm").replace("<p>three", "<p>the editor's"));
  const editorFirst = (from, to) => {
    if (to === site.path("a.htm") && site.has(".swap")) renameSync(site.path(".swap"), to);
    renameSync(from, to);
  };
  await site.offprint.configure({ fs: { ...fs, renameSync: editorFirst } });
  await site.save(node, { title: "Saved" });
  await site.sync();
  expect(await site.fresh(node)).toMatchObject({
    title: "Saved",
    html: expect.stringContaining("the editor's"),
  });
});

test("in a bulk job, one file that cannot be written stops no other", async () => {
  const site = await testSite({ mirror: false });
  await createMany(site, 1100);
  await site.create("blocked/a");
  await site.settings.update({ mirror: true });
  await site.restart();
  site.write("blocked", "a file where the folder belongs");
  site.write("p7.htm", "<h1>Mine</h1>");
  const { steps, reports } = await site.offprint.export();
  expect([steps.length, reports.map(({ file }) => file).sort()]).toEqual([1100, ["blocked/a.htm", "p7.htm"]]);
  expect([site.read("p7.htm"), await site.sync(), listFiles(site.path(".offprint/local/tmp"))]).toEqual([
    "<h1>Mine</h1>",
    [],
    [],
  ]);
  site.edit("p8.htm", "Page 8", "Page 9");
  expect(await site.sync({ mode: "aggressive" })).toContain("read p8.htm");
});

test("a single save flushes its file before the rename, and its folder after", async () => {
  const site = await testSite();
  const node = await site.create("a");
  const calls = [];
  const spy =
    (name) =>
    (...args) =>
      calls.push(name) && fs[name](...args);
  await site.offprint.configure({
    fs: { ...fs, fsyncSync: spy("fsyncSync"), renameSync: spy("renameSync") },
  });
  await site.save(node, { title: "Saved" });
  expect(calls).toEqual(["fsyncSync", "renameSync", "renameSync", "fsyncSync"]);
});

test("an editor that pauses through a save, after truncating, writes into the kept copy", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("a");
  const file = fs.openSync(site.path("a.htm"), "w");
  const { problems } = await site.save(node, { title: "Saved" });
  fs.writeSync(file, "late");
  fs.closeSync(file);
  expect([problems[0].code, site.keptTexts()]).toEqual(["kept-copy", ["late"]]);
});
