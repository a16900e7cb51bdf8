import { statSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { noteLostUploads } from "../../../../host-cms/features/mirror/index.ts";
import { fileSignature, hasStableSignature } from "../../../../plugin/mirror/archive/file-state.ts";
import { testSite } from "../../../support/site.ts";
import { fillSite, replacing, spoil, verifyBothWays } from "./support.ts";

const HARMS = [
  ["cut short", (bytes) => bytes.subarray(0, 30)],
  ["with another body", replacing("*100*", "*900*")],
  ["with other HTML", replacing(">100<", ">900<")],
];

const reportsOf = ({ reports }) => reports.map(({ state, file }) => `${state} ${file}`);

test.each(HARMS)("a source %s shows in the status, and a sync writes it again", async (_name, harm) => {
  const site = await testSite();
  const { source } = await fillSite(site);
  await site.sync();
  const whole = site.read(source);
  spoil(site.path(source), harm);
  const damaged = site.read(source);
  expect(await site.sync({ dryRun: true })).toEqual(["write docs/guide.htm"]);
  await site.sync();
  expect([site.read(source), site.keptTexts(), site.outcome.reports]).toEqual([whole, [damaged], []]);
});

test.each(HARMS)(
  "a restore does not take a source %s, even with no checksum to go by",
  async (_name, harm) => {
    const site = await testSite();
    const { node, source } = await fillSite(site);
    spoil(site.path(source), harm);
    for (const lost of [[], [".offprint/checksums"]]) {
      for (const path of lost) site.remove(path);
      await site.loseDatabase();
      expect(reportsOf(await site.offprint.restore())).toEqual([`damaged ${source}`]);
      expect(await site.revisions(node)).toMatchObject([
        { format: "filtered_html", body: expect.stringContaining("<em>100</em>") },
      ]);
    }
  },
);

test("a source with tokens and no checksum is taken", async () => {
  const site = await testSite();
  await site.create("a");
  const body = "See [node:1], *or* [this]([node:1:url]) on [site:name].";
  const node = await site.create("b", { format: "markdown", body });
  site.remove(".offprint/checksums");
  await site.loseDatabase();
  expect(reportsOf(await site.offprint.restore())).toEqual([]);
  expect(await site.fresh(node)).toMatchObject({ format: "markdown", body });
});

test("a changed upload is reported until it is put back, and only a mode that reads edits takes a new one", async () => {
  const site = await testSite();
  const { picture } = await fillSite(site);
  await site.sync();
  spoil(site.path("files/notes.txt"), replacing("one", "two"));
  site.write(picture, "a new picture");
  expect(reportsOf(await site.offprint.sync({ dryRun: true }))).toEqual([
    "damaged files/notes.txt",
    `damaged ${picture}`,
  ]);
  await site.sync({ mode: "newer" });
  expect(site.outcome.notices).toMatchObject([{ code: "upload-replaced", item: picture }]);
  expect(reportsOf(await site.offprint.sync({ mode: "newer" }))).toEqual(["damaged files/notes.txt"]);
  site.write("files/notes.txt", "one\ntwo\n");
  expect([reportsOf(await site.offprint.sync()), await verifyBothWays(site)]).toEqual([[], [[], []]]);
});

test("a restore names the pages and the used uploads that the archive lacks, and a page that has rotted", async () => {
  const site = await testSite();
  const { picture } = await fillSite(site);
  for (const file of [picture, "secret.htm"]) site.remove(file);
  spoil(site.path("about.htm"), replacing("Price 100", "Price 900"));
  await site.loseDatabase();
  const outcome = await site.offprint.restore();
  expect(reportsOf(outcome)).toEqual(["damaged about.htm", "missing secret.htm"]);
  await noteLostUploads(site.site);
  expect(await site.site.uploads.manifest.missingUploads(site.nodes)).toMatchObject([{ item: picture }]);
});

test("a restore from a copy that kept no times says which pages differ from their checksums", async () => {
  const site = await testSite();
  await fillSite(site);
  spoil(site.path("about.htm"), replacing("Price 100", "Price 900"));
  for (const file of site.pages()) site.backdate(file);
  await site.loseDatabase();
  expect((await site.offprint.restore()).notices).toMatchObject([{ code: "changed", item: "about.htm" }]);
});

test("a save does not merge into its node what a failing disk has changed in the file", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("a");
  spoil(site.path("a.htm"), replacing("three", "thrxe"));
  // No program can keep a file's change time, so the ledger is given the new one.
  const signature = fileSignature(statSync(site.path("a.htm")));
  await site.db.transaction(() => site.db.query("UPDATE offprint_files SET signature = ?", [signature]));
  await vi.waitUntil(() => hasStableSignature(statSync(site.path("a.htm"))));
  await site.save(node, { title: "Saved" });
  expect([(await site.fresh(node)).html, site.keptTexts()]).toEqual([
    node.html,
    [expect.stringContaining("thrxe")],
  ]);
});
