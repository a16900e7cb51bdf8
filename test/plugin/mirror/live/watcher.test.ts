import fs, { closeSync, openSync, renameSync, writeFileSync, writeSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { ArchiveWatcher } from "../../../../plugin/mirror/live/watcher.ts";
import { tempFolder } from "../../../support/folders.ts";
import { onBothDatabases, testSite } from "../../../support/site.ts";

const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 20 });

async function watching(open, settings = {}) {
  const site = await open({ mode: "newer", rescanSeconds: 3600, ...settings });
  const node = await site.create("a");
  await site.create("other");
  await site.offprint.watch();
  const shows = (text) => eventually(async () => expect((await site.fresh(node)).html).toContain(text));
  return { site, node, shows, edited: site.read("a.htm").replace("two", "edited"), path: site.path("a.htm") };
}

const SAVES = {
  "in place": async ({ path, edited }) => writeFileSync(path, edited),
  "by writing and renaming": async ({ path, edited }) => {
    writeFileSync(`${path}___jb_tmp___`, edited);
    renameSync(`${path}___jb_tmp___`, path);
  },
  "by deleting and creating": async ({ site, node, path, edited }) => {
    const followUp = vi.spyOn(ArchiveWatcher.prototype, "followUp");
    onTestFinished(() => followUp.mockRestore());
    site.remove("a.htm");
    // Until the watcher has found the file missing, and is waiting to see whether it comes back.
    await eventually(() =>
      expect(followUp.mock.calls.flatMap(([{ waiting }]) => waiting)).toContain(node.uuid),
    );
    writeFileSync(path, edited);
  },
  "by truncating, pausing and writing": async ({ site, path, edited }) => {
    const file = openSync(path, "w");
    writeSync(file, edited.slice(0, -30));
    await eventually(async () => expect(await site.offprint.reports()).toHaveLength(1));
    writeSync(file, edited.slice(-30));
    closeSync(file);
  },
};

onBothDatabases((open) => {
  test.each(Object.keys(SAVES))("a file saved %s is one edit", async (how) => {
    const watched = await watching(open);
    const { site, node, shows } = watched;
    await SAVES[how](watched);
    await shows("edited");
    await site.sync();
    expect((await site.revisions(node)).map(({ origin }) => origin)).toEqual(["file", "cms"]);
    expect([(await site.dump()).length, await site.offprint.reports()]).toEqual([2, []]);
  });
});

test("our own writes never come back as edits", async () => {
  const { site, node } = await watching(testSite);
  for (let count = 0; count < 20; count++) await site.save(node, { title: `Save ${count}` });
  site.edit("other.htm", "two", "last");
  await eventually(async () => expect((await site.at("other")).revision).toBe(2));
  expect((await site.revisions(node)).map(({ origin }) => origin)).toEqual(Array(21).fill("cms"));
});

test("a folder moved in is found, and a deleted file trashes its node", async () => {
  const { site, node } = await watching(testSite);
  renameSync(tempFolder({ "deep/b.htm": "<h1>B</h1>" }), site.path("moved"));
  site.remove("a.htm");
  await eventually(async () => {
    expect((await site.at("moved/deep/b"))?.title).toBe("B");
    expect((await site.fresh(node)).trashed).toBe(true);
  });
});

test("polling finds an edit", async () => {
  const { site, shows } = await watching(testSite, { polling: true });
  site.edit("a.htm", "two", "polled");
  await shows("polled");
});

test("the rescan finds an edit that raised no event", async () => {
  const site = await testSite({ mode: "newer", rescanSeconds: 1 });
  const node = await site.create("a");
  // A write through a second link in another folder is never reported to this one.
  const link = `${site.dir}/link`;
  fs.linkSync(site.path("a.htm"), link);
  await site.offprint.watch();
  writeFileSync(link, site.read("a.htm").replace("two", "silent"));
  await eventually(async () => expect((await site.fresh(node)).html).toContain("silent"));
});

test("a write that failed is retried", async () => {
  const { site, node } = await watching(testSite);
  let isFull = true;
  const full = (...args) => {
    if (isFull) throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });
    return fs.writeFileSync(...args);
  };
  await site.offprint.configure({ fs: { ...fs, writeFileSync: full } });
  expect((await site.save(node, { title: "Saved" })).problems).toHaveLength(1);
  isFull = false;
  await eventually(() => expect(site.read("a.htm")).toContain("<h1>Saved</h1>"));
});

test("the mode changes while watching", async () => {
  const { site, shows } = await watching(testSite, { mode: "passive" });
  site.edit("a.htm", "two", "edited");
  await eventually(async () => expect(await site.offprint.reports()).toMatchObject([{ state: "edited" }]));
  await site.settings.update({ mode: "intelligent" });
  await shows("edited");
});
