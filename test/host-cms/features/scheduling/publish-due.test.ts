import { utimesSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { importItems } from "../../../../host-cms/features/import/import-items.ts";
import { publishDueNodes } from "../../../../host-cms/features/scheduling/index.ts";
import { readJsonLines } from "../../../../plugin/import/json-lines/read.ts";
import { ArchiveView } from "../../../../plugin/mirror/index.ts";
import { tempFolder } from "../../../support/folders.ts";
import { onBothDatabases, TestSite, testSite } from "../../../support/site.ts";

const [SOON, LATER, PAST] = ["2090-03-01T09:00:00Z", "2090-04-01T09:00:00Z", "2020-01-01T09:00:00Z"];
const available = (time) => `<meta name="DCTERMS.available" content="${time}"/>`;
const addLine = (site, file, time) => site.edit(file, "</head>", `${available(time)}</head>`);
const stateOf = ({ status, publishAt }) => [status, publishAt].filter(Boolean).join(" ");

beforeEach(() => void vi.useFakeTimers({ toFake: ["Date"], shouldAdvanceTime: true, now: Date.now() }));
afterEach(() => void vi.useRealTimers());

/** Moves the clock, and returns the addresses that are published then. */
async function publishAt(time, site) {
  vi.setSystemTime(Date.parse(time));
  return (await publishDueNodes(site.site)).published.map(({ item }) => item);
}

onBothDatabases((open) => {
  test("a draft is published at its time and not before, once, by one of two servers", async () => {
    const site = await open({ timeZone: "America/New_York" });
    const node = await site.create("a", { publishAt: "2090-03-01 04:00" });
    const linking = await site.create("b", { body: `<p>[node:${node.id}]</p>` });
    expect(stateOf(node)).toBe(`draft ${SOON}`);
    expect(site.read("a.htm")).toContain(available(SOON));
    expect(linking.html).not.toContain(node.title);
    expect(await publishAt("2090-03-01T08:59:50Z", site)).toEqual([]);

    const other = await TestSite.open(site.dir, { timeZone: "America/New_York" }, site.url);
    const results = await Promise.all([site, other].map((server) => publishAt(LATER, server)));
    await other.close();
    expect(results.flat()).toEqual(["/a"]);
    expect(await site.fresh(node)).toMatchObject({ status: "published", revision: 2, created: SOON });
    expect(site.read("a.htm")).not.toMatch(/available|scheduled|draft/);
    expect((await site.fresh(linking)).html).toContain(node.title);

    // A client that still has the scheduled version cannot bring the page back after it was taken down.
    await site.save(node, { status: "draft" });
    await site.save(node, { status: "draft", publishAt: SOON });
    expect(await publishAt(LATER, site)).toEqual([]);
  });
});

test("a save sets, keeps and cancels a schedule", async () => {
  const site = await testSite();
  const node = await site.create("a", { created: PAST });
  for (const [changes, state] of [
    [{ publishAt: PAST }, "published"],
    [{ status: "published", publishAt: SOON }, `draft ${SOON}`],
    [{ status: "published", publishAt: SOON }, `draft ${SOON}`],
    [{ title: "Retitled" }, `draft ${SOON}`],
    [{ publishAt: null }, "draft"],
    [{ publishAt: "1 April 2090 11:00 +02:00" }, `draft ${LATER}`],
    [{ status: "published" }, "published"],
    [{ status: "draft", publishAt: PAST }, "draft"],
    [{ publishAt: SOON }, `draft ${SOON}`],
  ])
    expect(stateOf((await site.save(node, changes)).node), JSON.stringify(changes)).toBe(state);
  await expect(site.save(node, { publishAt: "03/04/2090" })).rejects.toThrow(/publishAt.*ambiguous/);

  await site.nodes.trash([node.id]);
  expect(await publishAt(LATER, site)).toEqual([]);
  expect(stateOf((await site.nodes.untrash(await site.fresh(node))).node)).toBe("draft");
  await site.save(node, { publishAt: "2090-05-01" });
  await publishAt("2090-06-01", site);
  expect(await site.fresh(node)).toMatchObject({ status: "published", created: PAST });
});

test("a schedule survives a dump and a lost database, and is carried out after its time", async () => {
  const site = await testSite();
  await site.create("a", { publishAt: SOON });
  const dump = await site.dump();
  const copy = await testSite();
  const file = join(tempFolder({ "a.jsonl": JSON.stringify(dump[0]) }), "a.jsonl");
  await importItems(copy.site, readJsonLines(file));
  expect(await copy.dump()).toEqual(dump);

  const view = new ArchiveView({ folder: site.archive, scheduleTimeZone: () => "UTC" });
  await view.refresh();
  expect(stateOf(view.locate("a"))).toBe(`draft ${SOON}`);
  vi.setSystemTime(Date.parse(LATER));
  expect([(await view.refresh()).changed, stateOf(view.locate("a"))]).toEqual([true, "published"]);

  await site.loseDatabase();
  await site.offprint.restore();
  expect(await site.dump()).toEqual(dump);
  expect([await publishAt(LATER, site), await publishAt(LATER, copy)]).toEqual([["/a"], ["/a"]]);
  await importItems(copy.site, readJsonLines(file));
  expect(stateOf(await copy.at("a"))).toBe("published");
});

describe.each(["newer", "aggressive"])("in %s mode", (mode) => {
  /** Saves a file at the time of the moved clock, and syncs. */
  async function saveFile(site, text) {
    site.write("a.htm", text);
    utimesSync(site.path("a.htm"), new Date(), new Date(Date.now() + 1500));
    await site.sync();
    return stateOf(await site.at("a"));
  }

  test("the file sets, moves and removes a schedule", async () => {
    const site = await testSite({ mode, timeZone: "Europe/Berlin" });
    await site.create("a");
    const change = (from, to) => saveFile(site, site.read("a.htm").replace(from, to));
    expect(await change("</head>", `${available("2090-03-01 10:00")}</head>`)).toBe(`draft ${SOON}`);
    expect(site.read("a.htm")).toContain('"offprint.status" content="draft"');
    expect(await change('content="draft"', 'content="published"')).toBe(`draft ${SOON}`);
    expect(site.outcome.notices[0].message).toContain("is a draft until 2090-03-01 10:00:00 Europe/Berlin");
    expect(await change(SOON, "next week")).toBe(`draft ${SOON}`);
    expect(site.outcome.reports[0].message).toContain('DCTERMS.available: "next week" is not a date');
    expect(await change("next week", LATER)).toBe(`draft ${LATER}`);
    expect(await change(available(LATER), "")).toBe("draft");
    await site.offprint.export();
    expect(await change("</head>", `<META NAME="dc.date.available" CONTENT="${PAST}"></head>`)).toBe(
      `draft ${PAST}`,
    );
    expect(await publishAt(SOON, site)).toEqual(["/a"]);
    expect(site.read("a.htm")).not.toContain("available");
  });

  test("an edit that postpones is read before the old time is acted on", async () => {
    const site = await testSite({ mode });
    await site.create("a", { publishAt: SOON });
    site.edit("a.htm", SOON, LATER);
    utimesSync(site.path("a.htm"), new Date(), new Date(Date.now() + 1500));
    expect(await publishAt(SOON, site)).toEqual([]);
    expect(stateOf(await site.at("a"))).toBe(`draft ${LATER}`);
  });

  test("an old copy of the file neither takes a page down nor publishes it again", async () => {
    const site = await testSite({ mode });
    const node = await site.create("a", { publishAt: SOON });
    const old = site.read("a.htm");
    await site.save(node, { publishAt: null });
    expect(await saveFile(site, old)).toBe("draft");
    await site.save(node, { publishAt: SOON });
    const scheduled = site.read("a.htm");
    await publishAt(LATER, site);
    expect(await saveFile(site, scheduled.replace("two", "TWO"))).toBe("published");
    expect((await site.fresh(node)).html).toContain("TWO");
    await site.save(node, { status: "draft" });
    expect(await saveFile(site, scheduled.replace("two", "Two"))).toBe("draft");
    await site.loseLedger();
    expect(await saveFile(site, scheduled.replace("two", "2"))).toBe("draft");
    expect(await publishAt(LATER, site)).toEqual([]);
  });
});

test("passive mode reports a schedule in a file, and does not carry it out", async () => {
  const site = await testSite({ mode: "passive" });
  await site.create("a", { status: "draft" });
  addLine(site, "a.htm", SOON);
  await site.sync();
  expect(site.outcome.reports[0].message).toContain("edited (publishAt)");
  expect(await publishAt(LATER, site)).toEqual([]);
});

test("two different times are a conflict, and either can be kept", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("a", { publishAt: SOON });
  const old = site.read("a.htm");
  await site.save(node, { publishAt: null });
  site.write("a.htm", old.replace(SOON, LATER));
  utimesSync(site.path("a.htm"), new Date(), new Date(Date.now() + 1500));
  await site.sync();
  const [{ id, overlaps }] = await site.offprint.conflicts();
  expect([overlaps, stateOf(await site.fresh(node))]).toEqual([["publishAt"], `draft ${LATER}`]);
  await site.offprint.resolveConflict(id, "cms");
  expect(stateOf(await site.fresh(node))).toBe("draft");
});

test("a DCTERMS.available that only describes a page stays in its file, and publishes nothing", async () => {
  const site = await testSite({ mode: "aggressive" });
  await site.create("a", { status: "draft" });
  await site.create("b", { status: "draft" });
  await site.create("c");
  addLine(site, "a.htm", PAST);
  addLine(site, "b.htm", "start=1999; end=2001");
  addLine(site, "c.htm", PAST);
  await site.loseDatabase();
  await site.offprint.restore();
  site.edit("c.htm", '"published"', '"draft"');
  await site.sync();
  for (const name of ["a", "b", "c"]) {
    site.edit(`${name}.htm`, "two", "TWO");
    await site.sync();
    const { node } = await site.save(await site.at(name), { title: "Retitled" });
    expect([
      stateOf(node),
      node.html.includes("TWO"),
      site.read(`${name}.htm`).includes("DCTERMS.available"),
    ]).toEqual(["draft", true, true]);
  }
  expect(await publishAt(LATER, site)).toEqual([]);
});

test("a new file can be scheduled, but a copy of a scheduled page is a plain draft", async () => {
  const site = await testSite({ mode: "newer" });
  await site.create("a", { publishAt: SOON });
  site.write("copy.htm", site.read("a.htm"));
  site.write(
    "new.htm",
    `<html><head><title>New</title>${available(SOON)}</head><body><p>Text</p></body></html>`,
  );
  await site.sync();
  expect((await site.dump()).map(stateOf)).toEqual([`draft ${SOON}`, "draft", `draft ${SOON}`]);
  expect(await publishAt(LATER, site)).toEqual(["/a", "/new"]);
});
