import { EventEmitter, once } from "node:events";
import { expect, test, vi } from "vitest";
import { countNodes, listNodeIds } from "../../../host-cms/content/listing.ts";
import { updateSearchIndex } from "../../../host-cms/content/search.ts";
import { onBothDatabases, testSite } from "../../support/site.ts";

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

  test("terms and search find nodes, whatever characters they hold", async () => {
    const site = await open({});
    const name = `O'Reilly "%_" ?`;
    const node = await site.create("a", { terms: { tags: [name] }, body: "<p>Café 東京都</p>" });
    await site.create("b", { terms: { category: [name] } });
    expect(await listNodeIds(site.db, { term: { vocabulary: "tags", name } }, { limit: 9 })).toEqual([
      node.id,
    ]);
    await updateSearchIndex(site.db);
    const hits = await Promise.all(
      ["cafe", "京都", "caf", '" OR one', "'; --"].map((words) => countNodes(site.db, { words })),
    );
    expect(hits).toEqual([1, 1, 1, 0, 0]);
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

test.each([
  ["filtered_html", '<p onclick="x()">a<script>b()</script></p>', "<p>a</p>"],
  ["full_html", '<p onclick="x()">a</p>', '<p onclick="x()">a</p>'],
  ["markdown", "*a* <script>b()</script>", "<p><em>a</em> </p>"],
  ["plain", "a <b>\nc\n\nd", "<p>a &lt;b&gt;<br>\nc</p>\n<p>d</p>"],
  [
    "filtered_html",
    "<p>[site:name] [node:1] <code>[node:1]</code></p>",
    '<p>A &amp; B <a href="/team">&lt;Team&gt;</a> <code>[node:1]</code></p>',
  ],
  ["filtered_html", '<a href="[node:1:url]#a">[node:1:title]</a>', '<a href="/team#a">&lt;Team&gt;</a>'],
  ["markdown", "[us]([node:1:url]) [node:2:title]", '<p><a href="/team">us</a> /node/2</p>'],
])("%s turns %j into its HTML", async (format, body, html) => {
  const site = await testSite({ siteName: "A & B" });
  await site.create("team", { title: "<Team>" });
  await site.create("secret", { status: "draft" });
  expect(await site.create("a", { format, body })).toMatchObject({ body, html });
});

test("only admins may write full HTML", async () => {
  const site = await testSite();
  await expect(
    site.nodes.save({ title: "A", format: "full_html" }, { allowFullHtml: false }),
  ).rejects.toThrow("only admins");
});
