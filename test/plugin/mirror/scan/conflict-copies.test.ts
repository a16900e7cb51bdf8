import { expect, test } from "vitest";
import { originalOfConflictCopy } from "../../../../plugin/format/index.ts";
import { loggedIn } from "../../../host-cms/web/admin/client.ts";
import { onBothDatabases, testSite } from "../../../support/site.ts";
import { publicInFiles, statuses, withdrawn } from "./copies.ts";

const COPIES = [
  "offer.sync-conflict-20260301-101010-ABCDEFG.htm",
  "offer (laptop's conflicted copy 2026-03-01).htm",
  "offer (conflicted copy 2026-03-01 101010).htm",
  "offer_BACKUP_1234.htm",
];

const reported = (site) => site.outcome.reports.map(({ file, state, uuid }) => [file, state, uuid]).sort();

test.each([
  ...COPIES,
  "offer.sync-conflict-20260301-101010.htm",
  "offer.sync-conflict-20260301-101010-ABCDEFG.sync-conflict-20260302-101010-HIJKLMN.htm",
  "offer (Ann's conflicted copy 2026-03-01 (1)).htm",
  "offer (In Konflikt stehende Kopie von Ann 2026-03-01).htm",
  "offer (Copie en conflit de Ann 2026-03-01).htm",
  "offer (Ann の競合コピー 2026-03-01).htm",
  "offer (Case Conflict).htm",
  "offer (case clash from 2026-03-01 101010).htm",
  "offer (SFConflict ann@example.org 2026-03-01-10-10-10).htm",
  "offer_conflict-20260301-101010.htm",
  "offer.conflict1.htm",
  "offer_LAPTOP_Mar-01-101010-2026_Conflict.htm",
  "offer_LOCAL_77.htm",
  "offer_REMOTE_77.htm",
  "offer_BASE_77.htm",
])("%s is a conflict copy", (name) => {
  expect(originalOfConflictCopy(`a/${name}`)).toBe("a/offer.htm");
});

test.each([
  "war (conflict resolution).htm",
  "minutes (2026-03-01).htm",
  "conflict-2026.htm",
  "data_base_2.htm",
])("%s is no conflict copy", (name) => expect(originalOfConflictCopy(name)).toBeUndefined());

onBothDatabases((open) => {
  test.each(["passive", "newer", "aggressive"])(
    "%s: conflict copies are reported, and left alone",
    async (mode) => {
      const site = await open({ mode });
      const { node, old } = await withdrawn(site);
      for (const name of COPIES) site.write(name, old.replace("<p>one", "<p>laptop"));
      const expected = COPIES.map((file) => [file, "conflict-copy", node.uuid]).sort();
      expect([await site.sync(), reported(site)]).toEqual([[], expected]);

      await site.save(node, { title: "Saved" });
      await site.offprint.export();
      expect((await site.offprint.files([await site.fresh(node)])).get(node.uuid)).toMatchObject({
        file: "offer.htm",
        state: "conflict-copy",
      });
      await site.loseDatabase();
      expect((await site.offprint.restore()).reports).toHaveLength(COPIES.length);
      expect([await statuses(site), await publicInFiles(site)]).toEqual([["offer draft"], []]);
      expect(COPIES.filter((name) => site.read(name).includes("laptop"))).toEqual(COPIES);

      for (const name of COPIES) site.remove(name);
      await site.sync();
      expect(await site.offprint.reports()).toEqual([]);
    },
  );
});

test("a conflict copy does not pass for a move when the page's own file is gone", async () => {
  const site = await testSite({ mode: "aggressive" });
  await site.create("other");
  await site.create("offer");
  site.move("offer.htm", COPIES[0]);
  expect(await site.sync()).toEqual(["trash offer.htm"]);
  expect([await statuses(site), site.has(COPIES[0])]).toEqual([["other published"], true]);
});

test("a conflict copy with no metadata is reported on the page that it is named after", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("offer");
  site.write(COPIES[1], "<html><body><h1>Offer</h1></body></html>");
  await site.sync();
  await site.save(node, { title: "Saved" });
  const admin = await loggedIn(site);
  expect((await admin.open(`/admin/nodes/${node.id}`)).all(".card.file")[0]).toContain(COPIES[1]);
  expect((await admin.open("/admin/archive")).all("#conflict-copy")[0]).toContain(COPIES[1]);
});

test("a page whose own alias looks like a conflict copy's name is an ordinary page", async () => {
  const site = await testSite({ mode: "newer" });
  await site.create("API_BASE_2");
  await site.sync();
  expect(site.outcome.reports).toEqual([]);
  await site.loseDatabase();
  await site.sync();
  expect([await statuses(site), await publicInFiles(site)]).toEqual([
    ["API_BASE_2 published"],
    ["API_BASE_2"],
  ]);
});

test("a page that is already published from a conflict copy is reported until it is a draft", async () => {
  const site = await testSite({ mode: "newer" });
  await site.create("offer");
  site.write("copy.htm", site.read("offer.htm"));
  await site.sync();
  // As a release that did not know conflict copies left it.
  site.move("copy.htm", COPIES[3]);
  await site.db.transaction(() =>
    site.db.query("UPDATE offprint_files SET file = ?, file_key = lower(?) WHERE id = 2", [
      COPIES[3],
      COPIES[3],
    ]),
  );
  await site.sync();
  expect(site.outcome.reports).toMatchObject([
    { file: COPIES[3], message: expect.stringContaining("public as node 2") },
  ]);
  await site.save(await site.nodes.get(2), { status: "draft" });
  await site.sync();
  expect(await site.offprint.reports()).toEqual([]);
});
