import fs, { cpSync, mkdirSync, renameSync, rmSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../../plugin/core/index.ts";
import { listFiles, snapshot, tempFolder } from "../../support/folders.ts";
import { onBothDatabases, testSite } from "../../support/site.ts";

const messages = (site) => site.outcome.reports.map(({ file, message }) => `${file}: ${message}`);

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

  test("a lost ledger changes nothing, and an edit is still found", async () => {
    const site = await open({ mode: "newer" });
    for (const alias of ["a", "b"]) await site.create(alias);
    await site.loseLedger();
    site.edit("b.htm", "two", "2");
    const before = snapshot(site.archive);
    expect(await site.sync()).toEqual(["read b.htm"]);
    expect(snapshot(site.archive)).toMatchObject(before);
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
      const before = snapshot(site.archive);
      await site.loseDatabase();
      await site.sync();
      await site.offprint.export();
      expect(snapshot(site.archive)).toEqual(before);
      expect(messages(site)).toEqual(Array(3).fill(expect.stringContaining("offprint restore")));
    });
  });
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
  expect([site.read("p7.htm"), await site.sync(), listFiles(site.path(".offprint/local"))]).toEqual([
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
    const [files, nodes] = [snapshot(site.archive), await site.dump()];
    await site.close();
    rmSync(data, { recursive: true });
    cpSync(backup, data, { recursive: true });
    await site.start();
    await site.sync();
    expect(messages(site)).toEqual(
      Array(mode === "passive" ? 2 : 0).fill(expect.stringContaining("offprint restore")),
    );
    if (mode === "passive") await site.offprint.restore();
    expect([snapshot(site.archive), await site.dump()]).toEqual([files, nodes]);
  },
);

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
  expect(site.shelved()).toEqual([spoiled]);
});

test("an editor that pauses through a save, after truncating, writes into the kept copy", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("a");
  const file = fs.openSync(site.path("a.htm"), "w");
  const { problems } = await site.save(node, { title: "Saved" });
  fs.writeSync(file, "late");
  fs.closeSync(file);
  expect([problems[0].code, site.shelved()]).toEqual(["kept-copy", ["late"]]);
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

test("a file of no node is not overwritten by a node that wants its name", async () => {
  const site = await testSite();
  site.write("a.htm", "<h1>Mine</h1>");
  mkdirSync(site.path("b.htm"));
  for (const alias of ["a", "b"]) await site.create(alias);
  expect(site.read("a.htm")).toBe("<h1>Mine</h1>");
  expect(listFiles(site.archive).filter((file) => /^[ab]~\w{8}\.htm$/.test(file))).toHaveLength(2);
});
