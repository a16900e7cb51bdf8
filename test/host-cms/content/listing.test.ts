import { expect, test } from "vitest";
import { countNodes, listNodeIds, loadTeasers } from "../../../host-cms/content/listing.ts";
import { updateSearchIndex } from "../../../host-cms/content/search.ts";
import { onBothDatabases } from "../../support/site.ts";

onBothDatabases((open) => {
  const name = `O'Reilly "%_" ?`;
  async function twoNodes() {
    const site = await open({});
    const node = await site.create("a", { terms: { tags: [name] }, body: "<p>Café 東京都</p>" });
    await site.create("b", { terms: { category: [name] } });
    return { site, node };
  }

  test("a term finds its nodes, whatever characters it holds", async () => {
    const { site, node } = await twoNodes();
    expect(await listNodeIds(site.db, { term: { vocabulary: "tags", name } }, { limit: 9 })).toEqual([
      node.id,
    ]);
  });

  test("several terms find the nodes that have them all", async () => {
    const { site } = await twoNodes();
    const both = await site.create("c", { terms: { tags: [name], category: [name] } });
    const terms = ["tags", "category"].map((vocabulary) => ({ vocabulary, name }));
    expect(await listNodeIds(site.db, { terms }, { limit: 9 })).toEqual([both.id]);
  });

  test("a limit of 0 lists nothing", async () => {
    expect(await listNodeIds((await twoNodes()).site.db, {}, { limit: 0 })).toEqual([]);
  });

  test("teasers keep the order asked for, and leave out a node that is gone", async () => {
    const { site, node } = await twoNodes();
    const later = await site.create("c");
    const teasers = await loadTeasers(site.db, [later.id, 999, node.id]);
    expect(teasers.map(({ alias }) => alias)).toEqual(["c", "a"]);
  });

  test("search ignores accents, matches the start of a word, and takes no syntax", async () => {
    const { site } = await twoNodes();
    await updateSearchIndex(site.db);
    const hits = await Promise.all(
      ["cafe", "京都", "caf", '" OR one', "'; --"].map((words) => countNodes(site.db, { words })),
    );
    expect(hits).toEqual([1, 1, 1, 0, 0]);
  });
});
