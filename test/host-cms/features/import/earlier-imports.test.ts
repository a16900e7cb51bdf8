import { join } from "node:path";
import { expect, test } from "vitest";
import { importItems } from "../../../../host-cms/features/import/import-items.ts";
import {
  identifyImportSource,
  importFromSource,
} from "../../../../host-cms/features/import/import-source.ts";
import { uuidFromName } from "../../../../plugin/core/index.ts";
import { clubPage } from "../../../plugin/import/legacy/sites.js";
import { item, wxr } from "../../../plugin/import/wxr.ts";
import { put, tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";

const run = async ({ site }, folder, options = undefined) =>
  importFromSource(site, await identifyImportSource({ folder }, "."), options);

async function statuses({ site }) {
  const rows = await site.db.query("SELECT alias, status FROM nodes");
  return Object.fromEntries(rows.map(({ alias, status }) => [alias, status]));
}

/** Stores nodes, by their identities, and copies files as an import did that knew nothing of generators. */
function importedBefore({ site }, folder, nodes, files = []) {
  return importItems(site, [
    ...Object.entries(nodes).map(([identity, alias]) => ({
      source: alias,
      input: { uuid: uuidFromName(identity), title: alias, alias },
      notes: [],
    })),
    ...files.map((to) => ({ asset: { from: join(folder, to), to, oldPath: to } })),
  ]);
}

test("a Jekyll site that was read as HTML loses its public drafts, templates and settings", async () => {
  const files = {
    "_config.yml": "exclude: [staff]",
    "_drafts/plan.md": "Plan",
    "_layouts/post.html": "{{ content }}",
    "_posts/2015-01-02-a.html": "---\ntitle: A\n---\nA",
    "_posts/2015-01-02-b.html": "---\npublished: false\n---\nB",
    "staff/index.html": clubPage("Staff"),
    "logo.png": "png",
  };
  const site = await testSite();
  const pages = Object.keys(files).filter((path) => path.endsWith(".html"));
  const nodes = Object.fromEntries(pages.map((path) => [`legacy::${path}`, path.replace(".html", "")]));
  nodes["legacy::2015-01-02-b.html"] = "by-itself";
  const assets = ["_config.yml", "_drafts/plan.md", "logo.png"];
  await importedBefore(site, tempFolder(files), nodes, assets);

  const moved = tempFolder(files);
  const dry = await run(site, moved, { dryRun: true });
  expect([site.has("files/_config.yml"), (await site.at("by-itself")).status]).toEqual([true, "published"]);
  const { notices, problems } = await run(site, moved);
  expect([problems, notices]).toEqual([[], dry.notices]);
  expect(notices.filter(({ code }) => code === "withdrawn")).toHaveLength(5);
  expect(await statuses(site)).toEqual({
    "2015/01/02/a.html": "published",
    ...{
      "2015/01/02/b.html": "draft",
      "plan.html": "draft",
      "by-itself": "draft",
      "_layouts/post": "draft",
      "staff/index": "draft",
    },
  });
  expect(assets.map((path) => site.has(`files/${path}`))).toEqual([false, false, true]);
  expect(site.keptTexts()).toContain("exclude: [staff]");
  expect(await run(site, moved)).toMatchObject({ created: 0, updated: 0, unchanged: 3 });
});

test("a page whose alias changes with the reading keeps its node", async () => {
  const site = await testSite();
  const folder = tempFolder({
    "hugo.toml": 'contentDir = "text"',
    "text/a.md": '---json\n{"draft": true, "url": "/new/"}\n---\nA',
    "archetypes/post.md": "Template",
  });
  await importedBefore(site, folder, {
    "markdown:text/a:": "text/a",
    "markdown:archetypes/post:": "template",
  });
  expect(await run(site, folder)).toMatchObject({ created: 0, updated: 2 });
  expect(await statuses(site)).toEqual({ new: "draft", template: "draft" });
});

test("a post that has gone to WordPress's trash becomes a draft, or with skip is named", async () => {
  const [site, folder] = [await testSite(), tempFolder({ "a.xml": wxr(item(1), item(2), item(3)) })];
  await run(site, folder);
  put(folder, "a.xml", wxr(item(1), item(2, { status: "trash" }), item(3, { status: "private" })));
  expect((await run(site, folder, { existing: "skip" })).notices).toMatchObject([
    { code: "still-public" },
    { code: "still-public" },
  ]);
  await run(site, folder);
  expect(await statuses(site)).toEqual({ p1: "published", p2: "draft", p3: "draft" });
});

test("an export that was copied from a legacy folder is taken back, unless it was edited since", async () => {
  const folder = tempFolder({ "index.html": clubPage("Home"), "a.xml": wxr(), "b.xml": wxr(item(1)) });
  const site = await testSite();
  await importedBefore(site, folder, {}, ["a.xml", "b.xml"]);
  site.write("files/b.xml", "Edited");
  await run(site, folder);
  expect([site.has("files/a.xml"), site.has("files/b.xml")]).toEqual([false, true]);
});

test("an export that was published as one HTML page becomes a draft when it is imported as an export", async () => {
  const [site, folder] = [await testSite(), tempFolder({ "a.xml": wxr(item(1)) })];
  await importedBefore(site, folder, { "legacy::a.xml": "whole-export" });
  await run(site, join(folder, "a.xml"));
  expect(await statuses(site)).toEqual({ "whole-export": "draft", p1: "published" });
});

test("a hidden page that cannot be read or saved does not stay public", async () => {
  const [site, folder] = [await testSite(), tempFolder({ "a.md": "A", "b.md": "B" })];
  await run(site, folder);
  put(folder, "_config.yml", "exclude: [a.md]");
  put(folder, "a.md", "---\ntitle: A: b\n---\nA");
  put(folder, "b.md", "---\ndraft: true\ndate: some day\n---\nB");
  expect((await run(site, folder)).problems).toHaveLength(2);
  expect(await statuses(site)).toEqual({ a: "draft", b: "draft" });
});

test("a draft's file is not copied if the draft is refused, or its link is filtered out", async () => {
  const site = await testSite();
  const folder = tempFolder({
    "a.md": "---\ndraft: true\ndate: some day\n---\n![](a.png) ![](<b (é).png>)",
    "b.md": '---\ndraft: true\n---\n![](<b (é).png>)\n\n<script src="c.js"></script>',
    ...{ "a.png": "a", "b (é).png": "b", "c.js": "c" },
  });
  const { notices } = await run(site, folder);
  expect(["a.png", "b (é).png", "c.js"].map((name) => site.has(`files/${name}`))).toEqual([
    false,
    true,
    false,
  ]);
  expect(notices.filter(({ code }) => code === "unlinked")).toHaveLength(2);
});
