import { expect, test } from "vitest";
import { queryPublishedNodes } from "../../../../host-cms/features/static-site/node-query.ts";
import { testSite } from "../../../support/site.ts";

test.each([
  [{}, [3, 2, 1]],
  [{ ids: [] }, []],
  [{ ids: [1, 4] }, [1]],
  [{ ids: 2 }, [2]],
  [{ limit: 0 }, []],
  [{ limit: 1 }, [3]],
  [{ type: "" }, []],
  [{ author: "Ann" }, [1]],
  [{ terms: { tags: "x", topic: "y" } }, [1]],
  [{ under: "/blog/" }, [2, 1]],
  [{ under: "/" }, [3, 2, 1]],
  [{ from: "2021-01-01" }, [3, 2]],
  [{ before: "2021-01-01" }, [1]],
])("the query %j of a page rule gives the published nodes %j", async (query, ids) => {
  const site = await testSite();
  const [early, late] = ["2020-01-01T00:00:00Z", "2021-01-01T00:00:00Z"];
  await site.create("blog/a", { created: early, author: "Ann", terms: { tags: ["x"], topic: ["y"] } });
  await site.create("blog/b", { created: late, terms: { tags: ["x"] } });
  await site.create("blog0", { created: late, terms: { topic: ["y"] } });
  await site.create("blog/draft", { status: "draft", author: "Ann" });
  const found = [];
  for await (const nodes of queryPublishedNodes(site.db, query)) found.push(...nodes.map(({ id }) => id));
  expect(found).toEqual(ids);
});
