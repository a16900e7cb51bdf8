import { cpSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { contentSnapshot, tempFolder } from "../../support/folders.ts";
import { onBothDatabases, testSite } from "../../support/site.ts";

const messages = (site) => site.outcome.reports.map(({ file, message }) => `${file}: ${message}`);

async function createMany(site, count) {
  await site.nodes.saveMany(
    Array.from({ length: count }, (_, index) => ({ title: `Page ${index}`, alias: `p${index}` })),
  );
}

onBothDatabases((open) => {
  test("a lost ledger changes nothing, and an edit is still found", async () => {
    const site = await open({ mode: "newer" });
    for (const alias of ["a", "b"]) await site.create(alias);
    await site.loseLedger();
    site.edit("b.htm", "two", "2");
    const before = contentSnapshot(site.archive);
    expect(await site.sync()).toEqual(["read b.htm"]);
    expect(contentSnapshot(site.archive)).toMatchObject(before);
  });

  describe("an empty side never wins", () => {
    test.each([
      ["over 20 files gone", (site) => site.pages().slice(0, 21), 21],
      ["all files gone", (site) => site.pages(), 25],
      ["a file and the marker gone", () => ["p0.htm", ".offprint/archive.json"], 1],
    ])("with %s, nodes are trashed only when confirmed", async (_, files, count) => {
      const site = await open({ mode: "aggressive" });
      await createMany(site, 25);
      for (const file of files(site)) site.remove(file);
      for (let again = 0; again < 2; again++) expect(await site.sync()).toEqual([]);
      expect(messages(site)).toEqual(Array(count).fill(expect.stringContaining("--confirm-deletes")));
      expect(site.events.filter(({ kind }) => kind === "missing")).toHaveLength(count);
      expect(await site.sync({ confirmDeletes: true })).toHaveLength(count);
      expect(await site.dump()).toHaveLength(25 - count);
    });

    test("nothing is written to a vanished archive until it is back", async () => {
      const site = await open({ mode: "newer" });
      const node = await site.create("a");
      renameSync(site.archive, `${site.archive}-unmounted`);
      const { problems } = await site.save(node, { title: "Saved" });
      expect([problems[0].message, site.has(".")]).toEqual([expect.stringContaining("gone or empty"), false]);
      renameSync(`${site.archive}-unmounted`, site.archive);
      expect(await site.sync()).toEqual(["write a.htm"]);
    });

    test("an empty database deletes no file", async () => {
      const site = await open({});
      await createMany(site, 3);
      const before = contentSnapshot(site.archive);
      await site.loseDatabase();
      await site.sync();
      await site.offprint.export();
      expect(contentSnapshot(site.archive)).toEqual(before);
      expect(messages(site)).toEqual(Array(3).fill(expect.stringContaining("offprint restore")));
    });
  });
});

test.each(["passive", "newer"])(
  "a database put back from a backup overwrites no later file in %s mode",
  async (mode) => {
    const site = await testSite({ mode });
    const [data, backup] = [join(site.dir, "data"), tempFolder()];
    const node = await site.create("a");
    await site.close();
    cpSync(data, backup, { recursive: true });
    await site.start();
    await site.save(node, { title: "After the backup" });
    await site.create("b");
    const [files, nodes] = [contentSnapshot(site.archive), await site.dump()];
    await site.close();
    rmSync(data, { recursive: true });
    cpSync(backup, data, { recursive: true });
    await site.start();
    await site.sync();
    expect(messages(site)).toEqual(
      Array(mode === "passive" ? 2 : 0).fill(expect.stringContaining("offprint restore")),
    );
    if (mode === "passive") await site.offprint.restore();
    expect([contentSnapshot(site.archive), await site.dump()]).toEqual([files, nodes]);
  },
);
