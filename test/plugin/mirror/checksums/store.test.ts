import { appendFileSync } from "node:fs";
import { expect, test } from "vitest";
import { eraseChecksums, recordChecksums, verifyArchive } from "../../../../plugin/mirror/index.ts";
import { listFiles, snapshot } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";
import { codesOf } from "../verify/support.ts";

const listsOf = (site) => Object.values(snapshot(site.path(".offprint/checksums"))).join("");

test("a save adds one line, and a sync drops outdated lines once they pile up", async () => {
  const site = await testSite();
  const node = await site.create("a");
  const lines = () => listsOf(site).match(/"a\.htm"/g).length;
  for (let count = 0; count < 60; count++) await site.save(node, { body: `<p>${count}</p>` });
  expect(lines()).toBe(61);
  await site.sync();
  expect([lines(), codesOf(await verifyArchive(site.archive))]).toEqual([1, []]);
});

test("a line that a crash cut short does not spoil the next", async () => {
  const site = await testSite();
  const node = await site.create("a");
  const list = listFiles(site.archive).find((path) => path.endsWith(".txt"));
  appendFileSync(site.path(list), "1a2b3c4d 2 0f");
  await site.save(node, { title: "Saved" });
  expect(codesOf(await verifyArchive(site.archive))).toEqual([`damaged-checksums ${list}`]);
});

test("any file name can be recorded, and erasing leaves no trace of it or of removed files", async () => {
  const site = await testSite();
  await site.save(await site.create("first-name"), { alias: "second-name" });
  const odd = ['files/a "b"\n\\c.txt', "files/소개 .txt", "files/a"];
  for (const path of odd) site.write(path, path);
  await recordChecksums(site.archive, odd);
  expect(await verifyArchive(site.archive)).toMatchObject({ problems: [], checked: { uploads: 3 } });
  site.remove(odd[1]);
  eraseChecksums(site.archive, [odd[1]]);
  expect(listsOf(site)).not.toMatch(/first-name|소개/);
  expect(codesOf(await verifyArchive(site.archive))).toEqual([]);
});
