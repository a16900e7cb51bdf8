import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openStaticSiteBuilder } from "../../../../host-cms/features/static-site/index.ts";
import { put, snapshot, tempFolder } from "../../../support/folders.ts";
import { onBothDatabases } from "../../../support/site.ts";
import { brokenOnDisk, buildable, lines } from "./support.ts";

const ALWAYS = [
  "404.html",
  "feed.xml",
  "index.html",
  "menu.json",
  "offprint.css",
  "page/1.html",
  "sitemap.xml",
];

onBothDatabases((open) => {
  test("builds pages, lists, redirects and the assets in use, and nothing of a draft", async () => {
    const site = await buildable({ pageSize: 2 }, {}, open);
    for (const name of ["used.png", "unused.png", "secret.png"]) put(site.archive, `files/${name}`, name);
    const team = await site.create("team", {
      body: '<img src="/files/used.png">',
      terms: { tags: ["people"] },
    });
    await site.save(team, { alias: "about/team" });
    await site.create("contact", { body: `<a href="/team#top">old</a> <a href="/node/${team.id}">id</a>` });
    await site.create(null);
    const draft = { title: "SECRET", status: "draft", terms: { tags: ["SECRET"] } };
    await site.save(await site.create("SECRET/a", { ...draft, body: '<img src="/files/secret.png">' }), {
      alias: "SECRET/b",
    });
    await site.nodes.trash([(await site.create("SECRET-trashed")).id]);

    expect(await site.build()).toMatchObject({ problems: [], brokenLinks: [] });
    const pages = [
      "about.html",
      "about/team.html",
      "contact.html",
      "node/3.html",
      "page/2.html",
      "team.html",
    ];
    expect(site.files()).toEqual(
      [...ALWAYS, ...pages, "files/used.png", "tags.html", "tags/people.html"].sort(),
    );
    expect(JSON.stringify(snapshot(site.out))).not.toMatch(/secret/i);
    expect(site.built("contact.html")).toContain(
      '<a href="about/team.html#top">old</a> <a href="about/team.html">',
    );
    expect(site.built("team.html")).toContain('content="0; url=about/team.html"');
    expect(JSON.parse(site.built("menu.json")).map(({ url }) => url)).toEqual(["about.html", "contact.html"]);
    expect(brokenOnDisk(site.out)).toEqual([]);
  });

  test("a server's builder follows saves and removals, and makes only the pages that show them", async () => {
    const site = await buildable({ pageSize: 2, menu: [] }, {}, open);
    const nodes = [];
    for (let day = 1; day <= 6; day++)
      nodes.push(
        await site.create(`n${day}`, { created: `2020-01-0${day}`, terms: { tags: [`t${day % 2}`] } }),
      );
    const builder = await openStaticSiteBuilder(site.site);
    await builder.run();
    await site.save(nodes[0], { title: "Changed", modified: "2021-01-01" });
    const report = await builder.run({ quick: true });
    expect(report.written.sort()).toEqual([
      "feed.xml",
      "n1.html",
      "page/3.html",
      "sitemap.xml",
      "tags/t1/page/2.html",
    ]);
    expect(report.rendered).toBe(5);
    await site.nodes.purge([nodes[5].id], "import");
    expect((await builder.run({ quick: true })).removed.sort()).toEqual(["n6.html", "tags/t0/page/2.html"]);
  });
});

test("a page that fails is reported, keeps its last good file, and stops no other", async () => {
  const node = ({ node }) => (node.title === "Bad" ? node.missing.part : node.title);
  const site = await buildable({}, { theme: { node } });
  const [one, two] = [await site.create("one"), await site.create("two")];
  await site.build();
  await site.save(one, { title: "Bad" });
  await site.save(two, { title: "Good" });
  expect(lines((await site.build()).problems)).toEqual([
    expect.stringMatching(/^\/one: not built: Cannot read/),
  ]);
  expect(site.built("one.html")).toContain("Title of one");
  expect(site.built("two.html")).toContain("Good");
});

test("builds the pages of a folder served in place, and its files, to which other sites may link", async () => {
  const page =
    '<title>Guide</title><main><h1>Guide</h1><p>Some words. <img src="img/a.png"> <a href="other.html">Other</a></p></main>';
  const folder = tempFolder({
    "guide.html": page,
    "other.html": "<title>Other</title><p>More words.</p>",
    "img/a.png": "a",
    "img/b.png": "b",
  });
  const site = await buildable({ legacy: [{ folder, prefix: "old" }] });
  expect(await site.build()).toMatchObject({ problems: [], brokenLinks: [] });
  expect(site.files().filter((file) => file.startsWith("old/"))).toEqual([
    "old/guide.html",
    "old/img/a.png",
    "old/img/b.png",
    "old/other.html",
  ]);
  for (const file of ["guide.html", "img/b.png"]) rmSync(join(folder, file));
  expect((await site.build()).removed.sort()).toEqual(["old/guide.html", "old/img/b.png"]);
});
