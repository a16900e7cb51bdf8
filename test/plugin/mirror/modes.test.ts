import { utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { snapshot } from "../../support/folders.ts";
import { onBothDatabases } from "../../support/site.ts";

const states = (site) => site.outcome.reports.map(({ state, file }) => `${state} ${file}`);

onBothDatabases((open) => {
  describe.each(["passive", "aggressive", "newer"])("in %s mode", (mode) => {
    test("a save writes the file, and is not read back", async () => {
      const site = await open({ mode });
      const node = await site.create("about/team");
      await site.save(node, { title: "Our team" });
      expect(site.read("about/team.htm")).toContain("<h1>Our team</h1>");
      expect(await site.sync()).toEqual([]);
      expect((await site.fresh(node)).revision).toBe(2);
    });

    test("a new alias moves the file, updates links to it and redirects", async () => {
      const site = await open({ mode });
      const target = await site.create("team");
      const linker = await site.create("docs/a", { body: '<p><a href="/team#top">team</a></p>' });
      await site.save(target, { alias: "about/people" });
      expect(site.pages()).toEqual(["about/people.htm", "docs/a.htm"]);
      expect(site.read("docs/a.htm")).toContain('href="../about/people.htm#top"');
      expect((await site.at("team")).id).toBe(target.id);
      expect([await site.sync(), (await site.fresh(linker)).revision]).toEqual([[], 1]);
    });

    test("a deleted node's file goes to the trash, with an edit that was never read", async () => {
      const site = await open({ mode });
      const node = await site.create("docs/a");
      site.edit("docs/a.htm", "two", "unread");
      const { problems } = await site.nodes.trash([node.id]);
      expect([site.pages(), site.has("docs")]).toEqual([[], false]);
      expect(site.keptTexts("trash")).toEqual([expect.stringContaining("unread")]);
      expect(problems).toMatchObject([{ code: "kept-copy" }]);
      await site.nodes.untrash(await site.fresh(node));
      expect(site.pages()).toEqual(["docs/a.htm"]);
    });

    test("a dry run gives the plan, and changes nothing", async () => {
      const site = await open({ mode });
      for (const alias of ["a", "b", "c"]) await site.create(alias);
      site.edit("a.htm", "two", "2");
      site.move("b.htm", "d.htm");
      site.remove("c.htm");
      site.write("e.htm", "<h1>New</h1><p>text</p>");
      const before = [snapshot(site.archive), await site.dump()];
      const plan = await site.offprint.sync({ dryRun: true });
      expect([snapshot(site.archive), await site.dump()]).toEqual(before);
      expect(await site.offprint.sync()).toEqual(plan);
      expect(plan.steps.length + plan.reports.length).toBe(4);
    });
  });

  describe("passive", () => {
    test.each(["save", "export"])("reports an edit, and keeps a copy at the next %s", async (how) => {
      const site = await open({});
      const node = await site.create("a");
      site.edit("a.htm", "two", "outside");
      expect([await site.sync(), states(site)]).toEqual([[], ["edited a.htm"]]);
      const told =
        how === "save"
          ? (await site.save(node, { title: "B" })).problems
          : (await site.offprint.export()).notices;
      expect(told).toMatchObject([{ code: "kept-copy" }]);
      expect(site.read("a.htm")).not.toContain("outside");
      expect(site.keptTexts()).toEqual([expect.stringContaining("outside")]);
      expect(await site.offprint.reports()).toEqual([]);
    });

    test("reports new, copied and moved files, and writes a deleted one again", async () => {
      const site = await open({});
      for (const alias of ["a", "b", "c"]) await site.create(alias);
      site.write("new.htm", "<h1>New</h1>");
      site.write("copy.htm", site.read("a.htm"));
      site.move("b.htm", "moved.htm");
      site.remove("c.htm");
      expect(await site.sync()).toEqual(["write c.htm"]);
      expect(states(site).sort()).toEqual(["moved moved.htm", "new copy.htm", "new new.htm"]);
      expect((await site.dump()).map(({ alias }) => alias)).toEqual(["a", "b", "c"]);
    });
  });

  describe.each(["aggressive", "newer"])("%s", (mode) => {
    test("reads an edit to any part as one revision, and leaves the file alone", async () => {
      const site = await open({ mode });
      const node = await site.create("a", { terms: { tags: ["old"] }, created: "2020-01-01" });
      site.edit("a.htm", "two", "2");
      site.edit("a.htm", /<h1>.*<\/h1>/, "<h1>Retitled</h1>");
      site.edit(
        "a.htm",
        '"old"/>',
        '"new"/><meta name="DC.subject" content="News" data-vocabulary="category">',
      );
      site.edit("a.htm", '"admin"', '"writer"');
      site.edit("a.htm", /(DC.date" content=")[^"]*/, "$14 March 2021");
      site.edit("a.htm", '"published"', '"draft"');
      const text = site.read("a.htm");
      expect(await site.sync()).toEqual(["read a.htm"]);
      expect(await site.fresh(node)).toMatchObject({
        html: "<p>one</p><p>2</p><p>three</p>",
        title: "Retitled",
        terms: { category: ["News"], tags: ["new"] },
        author: "writer",
        created: "2021-03-04T00:00:00Z",
        status: "draft",
      });
      expect((await site.revisions(node)).map(({ origin }) => origin)).toEqual(["file", "cms"]);
      expect([await site.sync(), site.read("a.htm")]).toEqual([[], text]);
    });

    test("makes a node of a new file and of a copy", async () => {
      const site = await open({ mode });
      const original = await site.create("m");
      site.write("a copy.htm", site.read("m.htm"));
      site.write("notes/first.html", "<title>First</title><p>Typed<script>run()</script>");
      expect((await site.sync()).sort()).toEqual(["create a copy.htm", "create notes/first.html"]);
      expect(await site.at("notes/first")).toMatchObject({ title: "First", html: "<p>Typed</p>" });
      expect((await site.at("a copy")).uuid).not.toBe(original.uuid);
      expect(await site.at("m")).toEqual(original);
      expect(site.outcome.notices).toMatchObject([{ code: "dropped", item: "notes/first.html" }]);
    });

    test("follows a moved file, and trashes the node of a deleted one", async () => {
      const site = await open({ mode });
      const [moved, deleted] = [await site.create("a"), await site.create("b")];
      site.move("a.htm", "docs/c.htm");
      site.remove("b.htm");
      expect(await site.sync()).toEqual(["read docs/c.htm", "trash b.htm"]);
      expect(await site.fresh(moved)).toMatchObject({ alias: "docs/c", formerAliases: ["a"] });
      expect((await site.fresh(deleted)).trashed).toBe(true);
    });

    test("reads two saves of one size in one instant, and one dated in the future", async () => {
      const site = await open({ mode });
      const node = await site.create("a");
      const future = new Date("2090-01-01");
      for (const [from, to] of [
        ["two", "tw1"],
        ["tw1", "tw2"],
      ]) {
        site.edit("a.htm", from, to);
        utimesSync(site.path("a.htm"), future, future);
        expect(await site.sync()).toEqual(["read a.htm"]);
      }
      expect(Date.parse((await site.fresh(node)).modified)).toBeLessThanOrEqual(Date.now());
      site.edit("a.htm", "tw2", "now");
      expect(await site.sync()).toEqual(["read a.htm"]);
    });

    test("takes touching and reformatting for no change", async () => {
      const site = await open({ mode });
      const node = await site.create("a");
      site.write("a.htm", site.read("a.htm").replaceAll("<p>", "\r\n    <P>"));
      expect([await site.sync(), await site.fresh(node)]).toEqual([[], node]);
    });
  });

  test("a file with an old time is read by aggressive alone", async () => {
    const site = await open({ mode: "newer" });
    await site.create("a");
    site.edit("a.htm", "two", "old");
    site.backdate("a.htm");
    expect([await site.sync(), states(site)]).toEqual([[], ["edited a.htm"]]);
    expect(await site.sync({ mode: "aggressive" })).toEqual(["read a.htm"]);
  });

  test("the settings choose which nodes have files, and leaving one out trashes no node", async () => {
    const site = await open({ mode: "newer", types: ["page"], drafts: false });
    const page = await site.create("page");
    await site.create("post", { type: "post" });
    await site.create("draft", { status: "draft" });
    expect(site.pages()).toEqual(["page.htm"]);
    await site.save(page, { status: "draft" });
    expect([await site.sync(), site.pages(), (await site.dump()).length]).toEqual([[], [], 3]);
    await site.settings.update({ types: null, drafts: true });
    await site.sync();
    expect(site.pages()).toEqual(["draft.htm", "page.htm", "post.htm"]);
  });
});
