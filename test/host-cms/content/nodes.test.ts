import { EventEmitter, once } from "node:events";
import { expect, test, vi } from "vitest";
import { onBothDatabases } from "../../support/site.ts";

onBothDatabases((open) => {
  test("a title is enough, and the CMS runs without the plugin", async () => {
    const site = await open({ mirror: false });
    const { node } = await site.nodes.save({ title: " Our\nteam " });
    expect(node).toMatchObject({
      id: 1,
      title: "Our team",
      type: "page",
      status: "published",
      format: "filtered_html",
      alias: null,
      revision: 1,
    });
    expect([await site.fresh(node), site.has(".")]).toEqual([node, false]);
  });

  test("only a change makes a revision, and old ones stay whole", async () => {
    const site = await open({});
    const node = await site.create("a", { fields: { price: 12 } });
    expect((await site.save(node, { title: node.title })).outcome).toBe("unchanged");
    await site.save(node, { fields: { price: 13 }, body: "<p>new</p>" });
    expect(await site.revisions(node)).toMatchObject([{ revision: 2, fields: { price: 13 } }, node]);
  });

  test("a revision that cannot exist is not found", async () => {
    const site = await open({ mirror: false });
    const node = await site.create("a");
    for (const revision of [Number.NaN, -1, 0, 2, 1e30, Number.POSITIVE_INFINITY])
      expect(await site.nodes.revision(node, revision)).toBeUndefined();
  });

  test("the trash frees an alias, and a node comes back under another", async () => {
    const site = await open({});
    const node = await site.create("a");
    await site.nodes.trash([node.id]);
    await site.create("a");
    expect((await site.nodes.untrash(await site.fresh(node))).node.alias).toBe("a-2");
  });

  test("a refused item stops no other", async () => {
    const site = await open({});
    const { results } = await site.nodes.saveMany([
      { title: "A", alias: "a" },
      { title: "B", alias: "a" },
      {},
      { title: "C", status: "live" },
      { title: "D" },
    ]);
    expect(results.map((result) => result.code ?? result.outcome)).toEqual([
      "created",
      "alias-taken",
      "bad-input",
      "bad-input",
      "created",
    ]);
  });

  test("a rolled-back save reaches no reader and no file", async () => {
    const site = await open({});
    const events = new EventEmitter();
    const seen = once(events, "saved").then(() => site.dump());
    const failing = site.db.transaction(async () => {
      await site.create("a");
      events.emit("saved");
      await seen;
      throw new Error("undone");
    });
    await expect(failing).rejects.toThrow("undone");
    expect([await seen, await site.dump(), site.has("a.htm")]).toEqual([[], [], false]);
  });

  test("saving many nodes with terms takes no query per row", async () => {
    const site = await open({ mirror: false });
    const query = vi.spyOn(site.db, "query");
    await site.nodes.saveMany(
      Array.from({ length: 200 }, (_, index) => ({ title: "T", terms: { tags: [`t${index}`, "all"] } })),
    );
    expect((await site.dump()).length).toBe(200);
    expect(query.mock.calls.length).toBeLessThan(25);
  });
});
