import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { listNodeIds, updateSearchIndex } from "../../../../host-cms/content/index.ts";
import { dump, offprint } from "../../../support/cli.ts";
import { contentSnapshot, tempFolder } from "../../../support/folders.ts";
import { noPostgres, queryAt, tempDatabase } from "../../../support/postgres.ts";
import { testSite } from "../../../support/site.ts";
import { startStandIn } from "../../../support/wordpress/stand-in.ts";
import { addPage, connectedSite, editPage } from "../../features/connections/support.ts";

const move = (dir, url) => offprint(dir, ["move-database"], { env: { OFFPRINT_DATABASE_URL: url } });

describe.skipIf(noPostgres())("move-database", () => {
  test("brings users, sessions, revisions, the trash, conflicts and the ledger along", async () => {
    const site = await testSite({ mode: "aggressive" });
    const many = Array.from({ length: 230 }, (_, n) => ({
      title: `Page ${n}`,
      terms: { tags: [`t${n % 7}`] },
    }));
    await site.nodes.saveMany(many);
    const page = await site.create("\uc18c\uac1c", { fields: { price: 12 }, title: "Who? \u{1F600} heron" });
    await site.save(page, { alias: "about" });
    site.edit("about.htm", "one", "the file's");
    await site.save(page, { body: "<p>the CMS's</p><p>two</p><p>three</p>" });
    const trashed = await site.create("gone");
    await site.nodes.trash([trashed.id]);
    const user = await site.site.users.add("ed", "editor", "a long password");
    const secret = await site.site.users.startSession(user);
    await updateSearchIndex(site.db);
    const state = async () => ({
      nodes: await site.dump(),
      revisions: await site.revisions(page),
      trashed: await site.fresh(trashed),
      redirect: await site.at("\uc18c\uac1c"),
      conflicts: await site.offprint.conflicts(),
      activity: await site.offprint.activity(),
      login: await site.site.users.verify("ed", "a long password"),
      session: await site.site.users.bySession(secret),
      archive: contentSnapshot(site.archive),
    });
    const before = await state();
    expect(before.conflicts).toHaveLength(1);
    await site.close();

    site.url = await tempDatabase();
    const { code, stdout, stderr } = await move(site.dir, site.url);
    expect([code, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/^Moved 232 nodes, \d+ revisions, 1 user and 1 conflict\./);
    await site.start();
    expect(site.db.dialect).toBe("postgres");
    expect(await state()).toEqual(before);
    expect(await site.sync()).toEqual([]);
    await updateSearchIndex(site.db);
    expect(await listNodeIds(site.db, { words: "heron" }, { limit: 5 })).toEqual([page.id]);
    expect((await site.create("next")).id).toBe(trashed.id + 1);
    await site.offprint.resolveConflict(before.conflicts[0].id, "cms");
    expect(site.read("about.htm")).toContain("the CMS's");

    const forgetful = await offprint(site.dir, ["status"]);
    expect(forgetful).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Set OFFPRINT_DATABASE_URL"),
    });
    rmSync(join(site.dir, "data/moved-to-postgresql"));
    await offprint(site.dir, ["restore"]);
    expect((await dump(site.dir)).map(({ html }) => html)).toEqual(
      (await site.dump()).map(({ html }) => html),
    );
  });

  test("brings a connection along, with the base of an edit that is not sent yet", async () => {
    const wp = await startStandIn();
    onTestFinished(wp.stop);
    const [site, page] = [await connectedSite(wp), await addPage(wp, "a")];
    await site.syncAll();
    await site.save(await site.at("a"), { title: "Mine" });
    await site.close();
    site.url = await tempDatabase();
    expect((await move(site.dir, site.url)).code).toBe(0);
    await editPage(wp, page, "one", "ONE");
    await site.start();
    expect(await site.syncAll()).toEqual(["merge a", "push a"]);
    expect(await wp.all("pages")).toMatchObject([
      { title: { raw: "Mine" }, content: { raw: expect.stringContaining("ONE") } },
    ]);
  });

  test("refuses while the site is open, or the other database is in use, and changes nothing", async () => {
    const [site, url] = [await testSite(), await tempDatabase()];
    await site.create("a");
    const refusal = (text) => ({ code: 2, stdout: "", stderr: expect.stringContaining(text) });
    expect(await move(site.dir, url)).toEqual(refusal("Stop the server"));
    await site.close();
    expect(await move(site.dir, "")).toEqual(refusal("is not set"));
    expect(await move(tempFolder(), url)).toEqual(refusal("nothing to move"));
    await offprint(tempFolder(), ["user", "add", "other"], { env: { OFFPRINT_DATABASE_URL: url } });
    expect(await move(site.dir, url)).toEqual(refusal("already in use"));
    expect(await queryAt(url, "SELECT id FROM nodes")).toEqual([]);
    expect(await dump(site.dir)).toHaveLength(1);
  });
});
