import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import {
  attachmentMarkPath,
  IMPORTED_ASSET_LOG,
  ImportedAssetLog,
} from "../../../../host-cms/content/index.ts";
import { verifySite, verifyWithoutDatabase } from "../../../../host-cms/features/mirror/index.ts";
import { purgeNodes } from "../../../../host-cms/features/purge/index.ts";
import { testSite } from "../../../support/site.ts";

const faultsOf = async (site, options = {}) =>
  (await verifyWithoutDatabase(site.site, options)).problems.map(({ item }) => item);

test("a lost mark, which would make a private upload public after a restore, is found and put back", async () => {
  const site = await testSite();
  await site.create("a");
  await site.site.uploads.add("Plan.pdf", Readable.from(["secret"]), { forPage: true });
  await site.sync();
  const mark = attachmentMarkPath("Plan.pdf");
  rmSync(site.path(mark));
  expect(await faultsOf(site)).toEqual([mark]);
  expect(await faultsOf(site, { repair: true })).toEqual([]);
  expect(site.site.uploads.attachments.has("Plan.pdf")).toBe(true);
});

test("the log of old addresses may grow and be purged, but not change in any other way", async () => {
  const site = await testSite();
  const [node] = [await site.create("a"), await site.create("b")];
  const log = new ImportedAssetLog(site.site.archiveDir);
  log.add({ page: "a" });
  await site.sync();
  log.add({ page: "b" });
  expect(await faultsOf(site)).toEqual([]);
  await purgeNodes(site.site, [node.id]);
  log.add({ page: "c" });
  expect((await verifySite(site.site)).problems).toEqual([]);
  await site.sync();
  expect(site.outcome.reports).toEqual([]);

  const file = site.path(IMPORTED_ASSET_LOG);
  const text = readFileSync(file, "utf8");
  for (const damaged of [
    text.replace('"c"', '"x"'),
    text.slice(0, -3),
    `${text.replace('"b"', '"x"')}\n{}`,
  ]) {
    writeFileSync(file, damaged);
    await site.sync();
    expect(await faultsOf(site)).toEqual([IMPORTED_ASSET_LOG]);
  }
  writeFileSync(file, `${text}\n{}`.replaceAll("\n", "\r\n"));
  expect(await faultsOf(site)).toEqual([]);
  rmSync(file);
  expect(await faultsOf(site)).toEqual([IMPORTED_ASSET_LOG]);
});
