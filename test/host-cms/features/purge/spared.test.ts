import { renameSync } from "node:fs";
import { expect, test } from "vitest";
import { findNodesToPurge, planPurge, purgeNodes } from "../../../../host-cms/features/purge/index.ts";
import { testSite } from "../../../support/site.ts";
import { ghostPost, hookSettings, receiver, signed } from "../webhooks/senders.ts";
import { tracesIn, upload } from "./support.ts";

const purge = (site, node) => purgeNodes(site.site, [node.id]);

test("other pages that had the same address keep their files and kept copies", async () => {
  const site = await testSite();
  const nodes = [];
  for (const word of ["before", "axyzzy", "after"]) {
    nodes.push(await site.create("team", { title: `Title ${word}`, format: "markdown", body: `*${word}*` }));
    site.edit("team.htm", "<em>", "<em>edited ");
    await site.save(nodes.at(-1), { description: "saved" });
    if (word !== "after") await site.nodes.trash([nodes.at(-1).id]);
  }
  await expect(findNodesToPurge(site.site, ["team"])).rejects.toThrow(/node\/1 .* or node\/2 .* or node\/3/);
  await purge(site, nodes[1]);
  expect(await tracesIn(site)).toEqual([]);
  expect(
    site
      .keptTexts()
      .map((text) => /edited \w+/.exec(text)[0])
      .sort(),
  ).toEqual(["edited after", "edited before"]);
  expect(site.keptTexts("trash")).toHaveLength(2);
  expect(await site.sync()).toEqual([]);
});

test("an upload stays if a draft, the trash, a revision, the settings or an unread edit uses it", async () => {
  const site = await testSite({ logo: "/files/logo.png" });
  const names = ["draft", "logo", "revision", "trash", "unread"];
  const img = (name) => `<img src="/files/${name}.png">`;
  for (const name of [...names, "own"]) await upload(site, `${name}.png`, name);
  const node = await site.create("a", { body: [...names, "own"].map(img).join("") });
  await site.create("draft", { body: img("draft"), status: "draft" });
  await site.save(await site.create("revision", { body: img("revision") }), { body: "" });
  await site.nodes.trash([(await site.create("trash", { body: img("trash") })).id]);
  await site.create("unread");
  site.edit("unread.htm", "one", '<img src="files/unread.png"/>');
  await purge(site, node);
  expect(site.pages().filter((file) => file.startsWith("files/"))).toEqual(
    names.map((name) => `files/${name}.png`),
  );
  expect(site.read("unread.htm")).toContain("unread.png");
});

test("a page made from a copy of the file stays, read or not, and a moved file goes", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("a");
  const copyAs = (title) => site.read("a.htm").replaceAll("Title of a", title);
  site.write("read.htm", copyAs("Read"));
  await site.sync();
  site.write("unread.htm", copyAs("Unread"));
  const { beyondReach } = await purge(site, node);
  expect(beyondReach.join()).toContain("unread.htm, a copy");
  expect(["a.htm", "read.htm", "unread.htm"].filter((file) => site.has(file))).toEqual([
    "read.htm",
    "unread.htm",
  ]);

  const moved = await site.create("b", { body: "<p>axyzzy</p>" });
  site.move("b.htm", "elsewhere/c.htm");
  await purge(site, moved);
  expect(await tracesIn(site)).toEqual([]);
});

test("words that another page's author typed stay, and so does its markup", async () => {
  const site = await testSite();
  const nodes = [await site.create("a", { title: "p" }), await site.create("b", { title: "Our team" })];
  const other = await site.create("other", {
    body: "<div>Our team: [node:2:title], [node:1:title]</div><p>x</p>",
  });
  await purgeNodes(
    site.site,
    nodes.map(({ id }) => id),
  );
  const first = (await site.revisions(other)).at(-1);
  expect(first).toMatchObject({
    body: other.body,
    html: expect.stringMatching(/^<div>Our team: .*<p>x<\/p>$/),
  });
});

test("a save or an edit after the list was made stops it", async () => {
  const site = await testSite();
  const node = await site.create("a");
  for (const change of [() => site.save(node, { title: "New" }), () => site.edit("a.htm", "one", "edited")]) {
    const { confirmation } = await planPurge(site.site, [node.id]);
    await change();
    await expect(purgeNodes(site.site, [node.id], confirmation)).rejects.toMatchObject({ code: "outdated" });
    expect((await site.fresh(node)).trashed).toBe(false);
  }
});

test("it never guesses which node is meant, and refuses while the archive is not mounted", async () => {
  const site = await testSite();
  await site.save(await site.create("old"), { alias: "2" });
  await site.create("b");
  expect(await findNodesToPurge(site.site, ["/2", "node/2", "b", "1"])).toEqual([1, 2]);
  await expect(findNodesToPurge(site.site, ["2"])).rejects.toMatchObject({ code: "ambiguous" });
  await expect(findNodesToPurge(site.site, ["old"])).rejects.toThrow("redirects to node 1");
  renameSync(site.archive, `${site.archive}-away`);
  await expect(purgeNodes(site.site, [1])).rejects.toMatchObject({ code: "no-archive" });
  expect(await site.dump()).toHaveLength(2);
});

test("it reaches the archive while the mirror is off", async () => {
  const site = await testSite();
  const node = await site.create("axyzzy");
  await site.settings.update({ mirror: false });
  await site.restart();
  await purge(site, node);
  expect(await tracesIn(site)).toEqual([]);
});

test("a webhook's page comes back with its next change, as the list says, and not with a repeated delivery", async () => {
  const site = await testSite(hookSettings("ghost"));
  const { send } = await receiver(site);
  const delivery = signed(ghostPost(1, { html: "<p>axyzzy</p>" }));
  const { warnings } = await purge(site, await send(delivery));
  expect(warnings).toEqual([expect.stringMatching(/webhook "blog".*next change brings back "Hello"/)]);
  expect(await send(delivery)).toMatchObject({ outcome: "ignored" });
  expect(await tracesIn(site)).toEqual([]);
  expect(await send(signed(ghostPost(2)))).toMatchObject({ outcome: "created" });
});
