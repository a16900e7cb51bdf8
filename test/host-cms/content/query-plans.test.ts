import { expect, test, vi } from "vitest";
import { listNodeIds } from "../../../host-cms/content/listing.ts";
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
