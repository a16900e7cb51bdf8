import { expect, onTestFinished, test } from "vitest";
import { restoreFreshClone } from "../../../../host-cms/features/connections/index.ts";
import { snapshot } from "../../../support/folders.ts";
import { useWordPress } from "../../../support/wordpress/both.ts";
import { startStandIn } from "../../../support/wordpress/stand-in.ts";
import {
  addPage,
  connectedSite,
  connectionTo,
  editPage,
  newFile,
  paragraphs,
  readPage,
  writesTo,
} from "./support.ts";

const wp = useWordPress(startStandIn);

async function otherWordPress() {
  const other = await startStandIn();
  onTestFinished(() => other.stop());
  return other;
}

/** A git clone has neither the database nor the archive's local state. */
async function clone(site) {
  if (site.has(".offprint/local")) site.remove(".offprint/local");
  await site.loseDatabase();
}

test.each(["passive", "newer"])(
  "a fresh clone's first sync in %s changes nothing on either side",
  async (mode) => {
    await addPage(wp, "a");
    const site = await connectedSite(wp);
    await site.create("earlier");
    await site.syncAll();
    await site.create("sent");
    await site.syncAll();
    await site.settings.update({ mode });
    await clone(site);
    const [files, writes] = [snapshot(site.archive), writesTo(wp).length];
    expect([await site.syncAll(), site.problemCodes()]).toEqual([[], []]);
    expect(snapshot(site.archive)).toMatchObject(files);
    expect([(await site.dump()).length, writesTo(wp).length]).toEqual([3, writes]);
  },
);

test("a fresh clone tells which side has changed since the archive was written", async () => {
  const pages = {};
  for (const slug of ["here", "there", "both", "gone", "same"]) pages[slug] = await addPage(wp, slug);
  const site = await connectedSite(wp);
  await site.syncAll();
  await clone(site);
  for (const slug of ["here", "both"]) site.edit(`${slug}.htm`, "three", "THREE");
  for (const slug of ["there", "both"]) await editPage(wp, pages[slug], "one", "ONE");
  await wp.rest("DELETE", `pages/${pages.gone.id}?force=true`);
  site.write("added.htm", newFile("Added"));
  expect(await site.syncAll()).toEqual(
    expect.arrayContaining(["post added", "pull there", "push here", "trash gone"]),
  );
  expect((await readPage(wp, pages.here)).content.raw).toBe(paragraphs("one", "two", "THREE"));
  expect((await readPage(wp, pages.both)).content.raw).toBe(paragraphs("ONE", "two", "THREE"));
  expect(await site.offprint.conflicts()).toEqual([]);
});

test("pages are sent that were written after a clone's first sync broke off", async () => {
  await addPage(wp, "a");
  const site = await connectedSite(wp);
  await site.syncAll();
  await clone(site);
  site.write("added.htm", newFile("Added"));
  await restoreFreshClone(site.site);
  await site.create("later");
  expect(await site.syncAll()).toEqual(["post added", "post later"]);
});

test("a copy of a file becomes a new post, and leaves its original's alone", async () => {
  const a = await addPage(wp, "a");
  const site = await connectedSite(wp);
  await site.syncAll();
  site.write("copy.htm", site.read("a.htm").replace("two", "copied"));
  expect(await site.syncAll()).toEqual(["post copy"]);
  expect((await readPage(wp, a)).content.raw).toBe(paragraphs("one", "two", "three"));
  expect(await wp.all("pages")).toHaveLength(2);
});

test.each([false, true])(
  "a key edited in a file never leads a write to another post (clone: %s)",
  async (isClone) => {
    const [a, b] = [await addPage(wp, "a"), await addPage(wp, "b", { date_gmt: "2001-01-01T00:00:00" })];
    const site = await connectedSite(wp);
    await site.syncAll();
    if (isClone) await clone(site);
    site.edit("a.htm", `page/${a.id}`, `page/${b.id}`);
    site.edit("a.htm", "two", "TWO");
    await site.syncAll();
    expect((await readPage(wp, b)).content.raw).toBe(paragraphs("one", "two", "three"));
    expect((await readPage(wp, a)).content.raw).toBe(paragraphs("one", "TWO", "three"));
    expect((await site.dump()).map(({ alias }) => alias).sort()).toEqual(["a", "b"]);
  },
);

test("when the url names another site, no node is matched with that site's posts by its key", async () => {
  await addPage(wp, "a");
  const site = await connectedSite(wp);
  await site.syncAll();
  const other = await otherWordPress();
  await addPage(other, "unrelated");
  await site.settings.update({ connections: { blog: connectionTo(other) } });
  site.edit("a.htm", "two", "TWO");
  expect([await site.syncAll(), writesTo(other)]).toEqual([["add unrelated"], []]);
  expect(site.read("a.htm")).toContain("TWO");
});

test.each([false, true])(
  "a site that was installed anew replaces no page that had its key (clone: %s)",
  async (isClone) => {
    for (const slug of ["a", "b"]) await addPage(wp, slug, { date_gmt: "2001-01-01T00:00:00" });
    const site = await connectedSite(wp);
    await site.syncAll();
    if (isClone) await clone(site);
    await wp.reset();
    await addPage(wp, "sample-page");
    site.edit("a.htm", "two", "TWO");
    expect([await site.syncAll(), site.problemCodes(), writesTo(wp)]).toEqual([[], ["deletions-held"], []]);
    expect(await site.dump()).toMatchObject([{ alias: "a" }, { alias: "b" }]);
  },
);

test.each([false, true])(
  "one post with a new title, slug and date is still the same post (clone: %s)",
  async (isClone) => {
    const [a] = [await addPage(wp, "a"), await addPage(wp, "b")];
    const site = await connectedSite(wp);
    await site.syncAll();
    if (isClone) await clone(site);
    await wp.rest("POST", `pages/${a.id}`, {
      title: "Other",
      slug: "other",
      date_gmt: "2001-01-01T00:00:00",
    });
    if (!isClone) expect(await site.syncAll({ dryRun: true })).toEqual(["pull a"]);
    expect([await site.syncAll(), site.problemCodes()]).toEqual([["pull other"], []]);
  },
);

test("nothing is stored in an archive folder that has gone", async () => {
  await addPage(wp, "a");
  const site = await connectedSite(wp);
  await site.syncAll();
  site.remove("");
  await addPage(wp, "b");
  expect([await site.syncAll(), site.problemCodes(), writesTo(wp)]).toEqual([[], ["no-archive"], []]);
});

test("a site that moved to another address keeps its nodes", async () => {
  const date = { date_gmt: "2001-01-01T00:00:00" };
  await addPage(wp, "a", date);
  const site = await connectedSite(wp);
  await site.syncAll();
  const moved = await otherWordPress();
  const a = await addPage(moved, "a", date);
  await site.settings.update({ connections: { blog: connectionTo(moved) } });
  expect(await site.syncAll()).toEqual(["pull a"]);
  site.edit("a.htm", "two", "TWO");
  await site.syncAll();
  expect((await readPage(moved, a)).content.raw).toContain("TWO");
});

test("two connections never take each other's nodes, even where their posts are alike", async () => {
  const other = await otherWordPress();
  for (const each of [wp, other]) await addPage(each, "a", { date_gmt: "2001-01-01T00:00:00" });
  const site = await connectedSite(wp);
  await site.settings.update({
    connections: { blog: connectionTo(wp), shop: connectionTo(other, { prefix: "shop" }) },
  });
  expect([await site.syncAll(), await site.syncAll({ name: "shop" })]).toEqual([["add a"], ["add shop/a"]]);
  await site.create("shop/new");
  expect([await site.syncAll(), await site.syncAll({ name: "shop" })]).toEqual([[], ["post shop/new"]]);
});

test("pages imported from the site's export are taken over, and an edit made to one is kept in a conflict", async () => {
  const site = await connectedSite(wp);
  for (const alias of ["a", "b"]) {
    await addPage(wp, alias, { date_gmt: "2001-01-01T00:00:00" });
    const input = { title: `Title of ${alias}`, alias, body: "<p>old</p>", created: "2001-01-01T00:00:00Z" };
    await site.nodes.save(input, { origin: "import" });
  }
  await site.save(await site.at("b"), { body: "<p>mine</p>" });
  expect([await site.syncAll(), writesTo(wp)]).toEqual([["merge b", "pull a"], []]);
  expect(await site.offprint.conflicts()).toMatchObject([{ versions: { file: { html: "<p>mine</p>" } } }]);
});
