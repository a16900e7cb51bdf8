import { expect, test } from "vitest";
import { buildable } from "../../plugin/static-site/build/support.ts";
import { onBothDatabases, testSite } from "../../support/site.ts";

const SHOWN = '<p><a href="/secret">Title of secret</a> Title of secret</p>';
const HIDDEN = '<p><a href="/node/1">/node/1</a> /node/1</p>';

async function withHolder(site) {
  const target = await site.create("secret");
  const holder = await site.create("holder", { body: "[node:1] [node:1:title]", format: "markdown" });
  const shown = async () => (await site.fresh(holder)).html;
  expect(await shown()).toBe(SHOWN);
  return { target, holder, shown };
}

onBothDatabases((open) => {
  test.each([
    ["a save", (site, node) => site.save(node, { status: "draft" })],
    ["the trash", (site, node) => site.nodes.trash([node.id])],
    ["an edit to its file", (site) => site.edit("secret.htm", 'content="published"', 'content="draft"')],
    ["the deletion of its file", (site) => site.remove("secret.htm")],
  ])(
    "tokens stop showing a page that is withdrawn by %s, and show it when it is back",
    async (_, withdraw) => {
      const site = await open({ mode: "newer" });
      const { target, holder, shown } = await withHolder(site);
      await withdraw(site, target);
      await site.sync();
      expect(await site.fresh(holder)).toMatchObject({
        html: HIDDEN,
        body: holder.body,
        modified: holder.modified,
      });
      expect(site.read("holder.htm")).not.toContain("Title of secret");
      expect([await site.sync(), site.outcome.reports]).toEqual([[], []]);
      await site.save(target, { status: "published" });
      expect(await shown()).toBe(SHOWN);
    },
  );
});

test("a file that was written before the withdrawal does not bring the title back", async () => {
  const site = await testSite({ mode: "aggressive" });
  const { target, holder, shown } = await withHolder(site);
  const source = `.offprint/sources/${holder.uuid}.json`;
  const old = [site.read("holder.htm"), site.read(source)];
  await site.save(target, { status: "draft" });
  site.write("holder.htm", old[0]);
  site.write(source, old[1]);
  await site.loseDatabase();
  await site.offprint.restore();
  expect(await shown()).toBe(HIDDEN);
});

test("a build hides a title that the database has held since before the withdrawal", async () => {
  const site = await buildable();
  await withHolder(site);
  await site.db.transaction(() => site.db.query("UPDATE nodes SET status = 'draft' WHERE id = 1"));
  await site.build();
  expect(site.files().filter((file) => site.built(file).includes("Title of secret"))).toEqual([]);
});

test("a token does not show a draft whose publishing was refused in the same batch", async () => {
  const site = await testSite();
  const draft = await site.create("secret", { status: "draft" });
  await site.create("taken");
  await site.nodes.saveMany([
    { title: "Holder", alias: "holder", body: "[node:1:title]" },
    { uuid: draft.uuid, status: "published", alias: "taken" },
  ]);
  expect((await site.at("holder")).html).toBe("/node/1");
});

test("a restore leaves alone the tokens of pages that are still public", async () => {
  const site = await testSite({ mode: "newer" });
  const { target } = await withHolder(site);
  await site.save(target, { title: "Renamed" });
  const before = await site.dump();
  await site.loseDatabase();
  await site.offprint.restore();
  await site.nodes.refreshPrivateTokens();
  expect(await site.dump()).toEqual(before);
});
