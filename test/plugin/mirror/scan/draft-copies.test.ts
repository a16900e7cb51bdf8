import { describe, expect, test } from "vitest";
import { testSite } from "../../../support/site.ts";
import { publicInFiles, statuses, withdrawn } from "./copies.ts";

describe.each(["newer", "aggressive"])("%s: any other copy of a draft", (mode) => {
  test("is a draft until someone publishes it", async () => {
    const site = await testSite({ mode });
    const { old } = await withdrawn(site);
    site.write("offer 2.htm", old);
    expect(await publicInFiles(site)).toEqual([]);
    expect(await site.sync()).toEqual(["create offer 2.htm"]);
    expect(site.outcome.notices.map(({ message }) => message)).toEqual([
      expect.stringContaining("a draft too"),
    ]);
    expect([await site.sync(), site.outcome.reports]).toEqual([[], []]);

    // The editor that made the copy still has it open.
    site.write("offer 2.htm", old.replace("<p>two", "<p>later"));
    await site.sync();
    expect(await site.at("offer 2")).toMatchObject({
      status: "draft",
      html: expect.stringContaining("later"),
    });
    await site.offprint.export();
    site.edit("offer 2.htm", 'content="draft"', 'content="published"');
    await site.sync();
    expect(await statuses(site)).toEqual(["offer draft", "offer 2 published"]);
  });

  test("is a draft after a restore, and after an edit that follows it", async () => {
    const site = await testSite({ mode });
    site.write("a copy.htm", (await withdrawn(site)).old);
    await site.loseDatabase();
    await site.offprint.restore();
    site.edit("a copy.htm", "<p>two", "<p>later");
    await site.sync();
    expect(await statuses(site)).toEqual(["offer draft", "a copy draft"]);
  });

  test.each([false, true])(
    "does not publish it when saved over its file (restored: %s)",
    async (restored) => {
      const site = await testSite({ mode });
      const { node, old } = await withdrawn(site);
      if (restored) await site.loseDatabase().then(() => site.sync());
      site.write("offer.htm", old.replace("<p>two", "<p>later"));
      await site.sync();
      expect(await site.fresh(node)).toMatchObject({
        status: "draft",
        html: expect.stringContaining("later"),
      });
      expect(site.read("offer.htm")).toContain('content="draft"');
      site.write("offer.htm", old.replace("<p>two", "<p>later").replace("<p>three", "<p>again"));
      await site.sync();
      expect(await site.fresh(node)).toMatchObject({
        status: "draft",
        html: expect.stringContaining("again"),
      });
      expect(await publicInFiles(site)).toEqual([]);
    },
  );
});

test("a copy of a published page is published, and a draft copy does not hide its original", async () => {
  const site = await testSite({ mode: "newer" });
  await site.create("offer");
  site.write("b.htm", site.read("offer.htm").replace('content="published"', 'content="draft"'));
  expect(await publicInFiles(site)).toEqual(["offer"]);
  site.write("a.htm", site.read("offer.htm"));
  await site.sync();
  expect(await statuses(site)).toEqual(["offer published", "a published", "b draft"]);
});
