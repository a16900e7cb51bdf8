import { expect, test } from "vitest";
import { testSite } from "../../../../support/site.ts";
import { tracesIn } from "../../../features/purge/support.ts";
import { csrfTokenOf, loggedIn } from "../client.ts";

const follow = (client, page, label) =>
  client.open(
    [...page.document.querySelectorAll("a")].find((a) => a.textContent === label).getAttribute("href"),
  );

test("a page is deleted for good from its editor, after a list that is still true", async () => {
  const site = await testSite();
  const node = await site.create("axyzzy", { title: "<b>Bxyzzy</b>" });
  const client = await loggedIn(site);
  const list = await follow(client, await client.open("/admin/nodes/1"), "Delete for good");
  expect(list.text).toMatch(/<b>Bxyzzy<\/b>.*1 revision.*axyzzy\.htm.*Git history/s);
  await site.save(node, { description: "cxyzzy" });
  const again = await list.press("Delete 1 page");
  expect([again.status, again.text]).toEqual([409, expect.stringContaining("2 revisions")]);
  expect((await again.press("Delete 1 page")).text).toContain("Deleted 1 page for good.");
  expect(await tracesIn(site)).toEqual([]);
});

test("the trash deletes the ticked pages, or all that its list showed", async () => {
  const site = await testSite();
  for (const alias of ["a", "b", "c", "d", "e"]) await site.create(alias);
  await site.nodes.trash([1, 2, 3]);
  const client = await loggedIn(site);
  const left = async () => (await site.nodes.byIds([1, 2, 3, 4, 5])).map(({ alias }) => alias);
  await (await (await client.open("/admin/trash")).press("Delete for good", { id: "2" })).press(
    "Delete 1 page",
  );
  expect(await left()).toEqual(["a", "c", "d", "e"]);

  const list = await follow(client, await client.open("/admin/trash"), "Empty the trash");
  await site.nodes.trash([4]);
  await (await list.press("Delete 2 pages")).press("Delete 3 pages");
  expect(await left()).toEqual(["e"]);
});

test("an editor may not", async () => {
  const site = await testSite();
  await site.nodes.trash([(await site.create("a")).id]);
  const client = await loggedIn(site, "editor");
  for (const path of ["/admin/trash", "/admin/nodes/1"])
    expect((await client.open(path)).text).not.toMatch(/for good|Empty the trash/);
  const fields = { _csrf: await csrfTokenOf(client, "/admin/trash"), id: "1" };
  expect((await client.open("/admin/purge/run", fields)).status).toBe(403);
});
