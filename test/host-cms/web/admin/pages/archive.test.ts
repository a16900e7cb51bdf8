import { execFileSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { snapshot, tempFolder } from "../../../../support/folders.ts";
import { missing } from "../../../../support/needs.ts";
import { onBothDatabases, testSite } from "../../../../support/site.ts";
import { loggedIn } from "../client.ts";

onBothDatabases((open) => {
  test("the archive page counts each state, and mends it after a preview", async () => {
    const site = await open();
    for (const alias of ["fine", "edited", "broken"]) await site.create(alias);
    site.edit("edited.htm", "one", "uno");
    site.edit("broken.htm", /<\/div>.*/s, "");
    await site.sync();
    const admin = await loggedIn(site);
    const page = await admin.open("/admin/archive");
    expect(page.all(".tiles li")).toEqual([
      "1In sync",
      "1Edited outside",
      "0In conflict",
      "1Unreadable",
      "0Missing",
      "0Not written",
    ]);
    expect(page.all("#edited").join()).toContain("Run Restore to read it, or Export to replace it");
    const preview = await page.press("Export");
    expect(preview.text).toContain("2 files will be written");
    expect(site.read("edited.htm")).toContain("uno");
    expect((await preview.press("Export now")).text).toContain("2 files written");
    expect(site.keptTexts().join()).toContain("uno");
    expect((await admin.open("/admin/archive")).text).toContain("The archive is whole");
  });
});

test("the archive is not whole while an upload that a page uses is gone", async () => {
  const site = await testSite();
  const { url } = await site.site.uploads.add("a.png", Readable.from([Buffer.from("picture")]));
  await site.create("a", { body: `<img src="${url}"/>` });
  site.remove("files/a.png");
  const admin = await loggedIn(site);
  const page = await admin.open("/admin/archive");
  expect([page.all(".verdict h2"), page.all("#uploads code")]).toEqual([
    ["1 file needs attention"],
    ["files/a.png"],
  ]);
  site.write("files/a.png", "picture");
  expect((await admin.open("/admin/archive")).text).toContain("The archive is whole");
});

test("a mass deletion is confirmed for the number that was shown, and no more", async () => {
  const site = await testSite({ mode: "newer" });
  await site.nodes.saveMany(Array.from({ length: 25 }, (_, index) => ({ title: "T", alias: `p${index}` })));
  for (let index = 0; index < 22; index++) site.remove(`p${index}.htm`);
  await site.sync();
  const page = await (await loggedIn(site)).open("/admin/archive");
  const question = await page.press("Confirm the deletions");
  site.remove("p22.htm");
  expect((await question.press("Move 22 pages to the trash")).text).toContain("nothing was done");
  expect(await site.dump()).toHaveLength(25);
  await (await page.press("Confirm the deletions")).press("Move 23 pages to the trash");
  expect(await site.dump()).toHaveLength(2);
});

test("like events share a row of the activity, and remedies name buttons, not commands", async () => {
  const site = await testSite({ mode: "newer" });
  await site.nodes.saveMany(Array.from({ length: 25 }, (_, index) => ({ title: "T", alias: `p${index}` })));
  for (let index = 0; index < 22; index++) site.remove(`p${index}.htm`);
  await site.sync();
  const page = await (await loggedIn(site, "editor")).open("/admin/archive");
  expect(page.all(".activity li").filter((row) => row.includes("Missing"))).toEqual([
    expect.stringMatching(/and 19 more.*its page stays.*run Export.*or confirm the deletions/),
  ]);
  expect(page.all("main").join()).not.toMatch(/offprint |\bnode\b/);
  expect(page.text).toContain("An admin can do that");
});

test.skipIf(missing("unzip", "sha256sum"))(
  "the ZIP holds the archive's files, and nothing that a link leads to",
  async () => {
    const site = await testSite();
    await site.create("소개/팀", { format: "markdown", body: "*hi*" });
    site.write("files/a.txt", "an upload");
    await site.sync();
    const expected = snapshot(site.archive);
    symlinkSync(site.dir, site.path("files/outside"));
    const out = tempFolder();
    writeFileSync(
      join(out, "a.zip"),
      (await (await loggedIn(site)).send("GET", "/admin/archive.zip")).rawPayload,
    );
    execFileSync("unzip", ["-q", "a.zip"], { cwd: out, env: { ...process.env, LC_ALL: "C.UTF-8" } });
    expect(snapshot(join(out, "archive"))).toEqual(expected);
    const checked = execFileSync("sha256sum", ["--check", "--strict", "SHA256SUMS"], {
      cwd: out,
      encoding: "utf8",
    });
    expect(checked.match(/: OK$/gm)).toHaveLength(Object.keys(expected).length);
  },
);
