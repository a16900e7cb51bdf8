import fs, { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { countNodes, updateSearchIndex } from "../../../../host-cms/content/index.ts";
import * as database from "../../../../host-cms/database/compact.ts";
import { planPurge, purgeNodes } from "../../../../host-cms/features/purge/index.ts";
import { verifyArchive } from "../../../../plugin/mirror/index.ts";
import { offprint } from "../../../support/cli.ts";
import { snapshot } from "../../../support/folders.ts";
import { startServer } from "../../../support/server.ts";
import { onBothDatabases, testSite } from "../../../support/site.ts";
import { pageWithHistory, tracesIn, upload } from "./support.ts";

onBothDatabases((open) => {
  test("no word of the page stays in the site folder, and the other pages stay whole", async () => {
    const site = await open({ mode: "newer" });
    const { node, other, trashed } = await pageWithHistory(site);
    const before = snapshot(site.archive);
    const plan = await planPurge(site.site, [node.id]);
    expect(snapshot(site.archive)).toEqual(before);
    expect(plan).toMatchObject({
      conflicts: 1,
      uploads: ["2021/gxyzzy.jpg", "5xyzzy.png", "axyzzy.png", "axyzzy.png~", "Dxyzzy.pdf"].map(
        (name) => `files/${name}`,
      ),
      sharedUploads: ["files/shared.png"],
      menus: ["offprint.json", "archive/.offprint/site.json"],
      builds: ["public", "out/second"],
      warnings: ["sxyzzy.htm has an edit that was not read. It is deleted too."],
    });
    expect(plan.beyondReach.join(" ")).toMatch(site.url ? /Git history.*PostgreSQL/ : /Git history/);
    expect((await tracesIn(site)).length).toBeGreaterThan(30);

    expect((await purgeNodes(site.site, [node.id], plan.confirmation)).problems).toEqual([]);
    expect(await tracesIn(site)).toEqual([]);

    expect(await site.sync()).toEqual([]);
    expect(site.outcome.reports).toEqual([]);
    expect(site.read("START-HERE.html")).toContain("Title of other");
    expect((await verifyArchive(site.archive)).problems).toEqual([]);
    expect(site.settings.current.menu).toEqual(["other"]);
    expect(site.read("files/shared.png")).toBe("shared");
    const expanded = `<p>See <a href="/node/1">/node/1</a> and /node/1.</p>`;
    const versions = [...(await site.revisions(other)), await site.fresh(trashed)];
    expect(versions.map(({ html }) => html.slice(0, expanded.length))).toEqual(versions.map(() => expanded));
    expect(site.keptTexts("trash").join()).toContain("Title of gone");
    expect(await countNodes(site.db, { words: "more" })).toBe(1);
    expect(existsSync(join(site.dir, "public/other.html"))).toBe(true);
    expect((await site.create("next")).id).toBe(4);
  });
});

test("the words of a small site's only search segment go too", async () => {
  const site = await testSite();
  const node = await site.create("a", { body: "<p>axyzzy</p>" });
  await site.create("b");
  await updateSearchIndex(site.db);
  await purgeNodes(site.site, [node.id]);
  expect(await tracesIn(site)).toEqual([]);
});

test("after a failure at any file, nothing is public, nothing comes back, and a second purge finishes", async () => {
  const unlink = fs.unlinkSync;
  for (let failAt = 1, hasFailed = true; hasFailed; failAt++) {
    const site = await testSite({ mode: "aggressive" });
    await upload(site, "axyzzy.png", "bxyzzy");
    const node = await site.create("cxyzzy", { format: "markdown", body: "dxyzzy ![](/files/axyzzy.png)" });
    let count = 0;
    const spy = vi.spyOn(fs, "unlinkSync").mockImplementation((path) => {
      if (!path.includes("/local/") && ++count === failAt)
        throw Object.assign(new Error("EIO"), { syscall: "unlink" });
      unlink(path);
    });
    hasFailed = await purgeNodes(site.site, [node.id]).then(
      () => false,
      (error) => error.message.includes("delete it again"),
    );
    spy.mockRestore();
    if (hasFailed) {
      await site.restart();
      await site.sync();
      expect(await site.dump()).toEqual([]);
      expect(site.has("files/axyzzy.png") && !site.site.uploads.attachments.has("axyzzy.png")).toBe(false);
      await purgeNodes(site.site, [node.id]);
    } else expect(failAt).toBeGreaterThan(4);
    expect(await tracesIn(site)).toEqual([]);
  }
});

test("if the database could not be written anew, the next start does it", async () => {
  const site = await testSite();
  const node = await site.create("a", { body: "<p>axyzzy</p>" });
  vi.spyOn(database, "compactSqliteFile").mockRejectedValueOnce(new Error("the disk is full"));
  expect((await purgeNodes(site.site, [node.id])).problems).toMatchObject([{ code: "purge-unfinished" }]);
  expect(await tracesIn(site)).not.toEqual([]);
  await site.restart();
  expect(await tracesIn(site)).toEqual([]);
});

test("the command needs --yes, and works beside a running server that builds", async () => {
  const site = await testSite({ mode: "aggressive", rebuildOn: ["save"], serveBuilt: true });
  await site.close();
  const { api, get, log } = await startServer(site.dir);
  await api("POST", "/nodes", { title: "Axyzzy", alias: "bxyzzy", body: "<p>cxyzzy</p>" });
  await vi.waitUntil(() => existsSync(join(site.dir, "public/bxyzzy.html")), { timeout: 30_000 });
  expect((await get("/search?q=cxyzzy")).text).toContain("Axyzzy");

  const refused = await offprint(site.dir, ["purge", "/bxyzzy/"]);
  expect(refused).toMatchObject({ code: 2, stdout: expect.stringContaining("  bxyzzy.htm\n") });
  expect(refused.stderr).toContain("--yes");
  expect((await get("/bxyzzy")).status).toBe(200);

  expect((await offprint(site.dir, ["purge", "bxyzzy", "--yes"])).code).toBe(0);
  expect((await get("/bxyzzy")).status).toBe(404);
  expect((await get("/")).text).not.toContain("xyzzy");
  expect((await api("POST", "/nodes", { title: "Next" })).status).toBe(201);
  expect(await tracesIn({ dir: site.dir, db: { dialect: "sqlite" } })).toEqual([]);
  expect(log()).not.toMatch(/error/i);
});
