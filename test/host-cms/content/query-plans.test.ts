import { expect, test, vi } from "vitest";
import { listNodeIds } from "../../../host-cms/content/listing.ts";
import { privatelyUsedUploads, uploadVisibility } from "../../../host-cms/database/index.ts";
import { testSite } from "../../support/site.ts";

/** How SQLite runs each query that `work` makes and `pattern` matches. A wrong index shows only on a large site. */
async function plans({ db }, pattern, work) {
  const spy = vi.spyOn(db, "query");
  await work();
  const calls = spy.mock.calls.filter(([text]) => pattern.test(text));
  spy.mockRestore();
  expect(calls.length).toBeGreaterThan(0);
  const steps = await Promise.all(
    calls.map(([text, values]) => db.query(`EXPLAIN QUERY PLAN ${text}`, values)),
  );
  return steps.map((rows) => rows.map(({ detail }) => detail).join("; "));
}

test("a save, a view and a folder's list find aliases by their index", async () => {
  const site = await testSite();
  const found = await plans(site, /FROM (?:nodes|"nodes" "nodes") WHERE .*alias"? (?:IN|>) /, async () => {
    await site.create("a/b");
    await site.at("a/b");
    await listNodeIds(site.db, { folder: "a", status: "published" }, { limit: 20 });
  });
  for (const plan of found) expect(plan).toMatch(/INDEX nodes_alias \(trashed=\? AND alias/);
});

test("the admin's list reads no row, and sorts nothing", async () => {
  const site = await testSite();
  const list = () =>
    listNodeIds(site.db, { status: "draft", type: "post", conditions: [] }, { order: "changed", limit: 50 });
  expect(await plans(site, /ORDER BY/, list)).toEqual(["SCAN nodes USING COVERING INDEX nodes_changed"]);
});

test("a term's list, an upload's users and revisions are found without a scan of a table", async () => {
  const site = await testSite();
  const node = await site.create("a");
  const found = await plans(site, /^SELECT/, async () => {
    await listNodeIds(
      site.db,
      { term: { vocabulary: "tags", name: "x" }, status: "published" },
      { limit: 20 },
    );
    await uploadVisibility(site.db, "a.png", []);
    await privatelyUsedUploads(site.db, [], [node.id]);
    await site.nodes.revisions(node);
  });
  for (const plan of found) expect(plan).not.toMatch(/SCAN (?!json_each)|nodes_listed|AUTOMATIC/);
});

test("nodes with tokens are found by their index", async () => {
  const site = await testSite();
  const found = await plans(site, /node:/, () => site.nodes.refreshPrivateTokens());
  expect(found).toEqual([expect.stringContaining("INDEX nodes_tokens")]);
});
