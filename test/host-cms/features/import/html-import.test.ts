import { existsSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { importHtml } from "../../../../host-cms/features/import/html-import.ts";
import { openHtmlImport } from "../../../../host-cms/features/import/html-source.ts";
import { CLUB, clubPage, prose, words } from "../../../plugin/import/legacy/sites.js";
import { dump, offprint } from "../../../support/cli.ts";
import { listContent, listFiles, put, snapshot, tempFolder } from "../../../support/folders.ts";
import { startServer } from "../../../support/server.ts";
import { testSite } from "../../../support/site.ts";

const lines = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

test("an import gives nodes, files and redirects that outlive the folder and the database", async () => {
  const [old, dir] = [tempFolder(CLUB), tempFolder()];
  const first = await offprint(dir, ["import", old]);
  expect(first).toMatchObject({ code: 0, stdout: expect.stringContaining("4 created") });
  expect(first.stdout).toMatch(/mail\.php: it may hold server code/);
  const [archive, nodes] = [snapshot(join(dir, "archive")), await dump(dir)];
  expect(listContent(join(dir, "archive"))).toEqual([
    ...[
      "Figs.htm",
      "files/img/fig 1.gif",
      "files/price list.pdf",
      "index.htm",
      "trees.htm",
      "trees/old oak.htm",
    ],
  ]);

  utimesSync(join(old, "Figs.htm"), new Date(0), new Date(0));
  expect((await offprint(dir, ["import", old])).stdout).toContain("\n4 unchanged (");
  expect([snapshot(join(dir, "archive")), await dump(dir)]).toEqual([archive, nodes]);

  for (const folder of [old, join(dir, "data")]) rmSync(folder, { recursive: true });
  await offprint(dir, ["restore"]);
  const { get } = await startServer(dir);
  for (const [from, to] of [
    ["/index.html", "/"],
    ["/trees/old%20oak.htm", "/trees/old%20oak"],
    ["/IMG/fig%201.gif", "/files/img/fig%201.gif"],
    ["/price%20list.pdf", "/files/price%20list.pdf"],
  ]) {
    const { status, headers } = await get(from);
    expect([status, headers.get("location"), (await get(to)).status]).toEqual([301, to, 200]);
  }
});

test("extract prints what import takes, for a folder or a file, and stores nothing", async () => {
  const [old, dir] = [tempFolder({ ...CLUB, "empty.html": "" }), tempFolder()];
  const all = await offprint(dir, ["extract", old]);
  const one = await offprint(dir, ["extract", join(old, "Figs.htm"), "--selector", "td + td"]);
  expect([all.code, one.code, listFiles(dir)]).toEqual([1, 0, []]);
  expect(all.stderr).toContain("empty.html: not read: the file is empty.");
  expect(lines(one.stdout)).toMatchObject([
    { source: "Figs.htm", title: "Figs", body: lines(all.stdout)[0].body },
  ]);
  expect((await offprint(dir, ["import", old])).code).toBe(1);
  expect(await dump(dir)).toMatchObject(lines(all.stdout).map(({ source, encoding, ...node }) => node));
});

test("options set the prefix, owner, status, type and terms; a dry run stores nothing", async () => {
  const [old, dir] = [tempFolder(CLUB), tempFolder()];
  const options =
    "--prefix /old/ --owner ann --status draft --type story --tags a,b --term category=Fruit --exclude trees";
  const command = ["import", old, ...options.split(" ")];
  expect((await offprint(dir, [...command, "--dry-run"])).stdout).toMatch(
    /Figs\.htm -> \/old\/Figs\n.*2 created/s,
  );
  expect([await dump(dir), existsSync(join(dir, "archive"))]).toEqual([[], false]);
  await offprint(dir, command);
  const given = {
    author: "ann",
    status: "draft",
    type: "story",
    terms: { category: ["Fruit"], tags: ["a", "b"] },
  };
  expect(await dump(dir)).toMatchObject([
    { alias: "old/Figs", ...given },
    { alias: "old", ...given },
  ]);
});

test("a second import updates and tells of a replaced edit, or skips", async () => {
  const [folder, site] = [tempFolder(CLUB), await testSite()];
  await importHtml(site.site, { folder });
  await site.save(await site.at("Figs"), { body: "<p>Edited</p>" });
  put(folder, "pears.html", clubPage("Pears"));
  expect(await importHtml(site.site, { folder, existing: "skip" })).toMatchObject({ created: 1, skipped: 4 });
  expect((await site.at("Figs")).body).toBe("<p>Edited</p>");
  const notices = [{ item: "Figs.htm", message: expect.stringContaining("stays as revision 2") }];
  expect(await importHtml(site.site, { folder })).toMatchObject({ updated: 1, unchanged: 4, notices });
});

test("a page whose alias another node has gets its old URL, and links follow", async () => {
  const [folder, site] = [tempFolder(CLUB), await testSite()];
  const mine = await site.create("trees/old oak");
  const { problems, report } = await importHtml(site.site, { folder });
  expect([problems, await site.fresh(mine)]).toEqual([[], mine]);
  expect(report.pages.at(-1).notes[0].message).toContain("another node has that one");
  expect((await site.at("index")).body).toContain('href="/trees/old%20oak.htm#bark"');
});

test("an import can be stopped, and the next one finishes it", async () => {
  const [folder, site, stop] = [tempFolder(CLUB), await testSite(), new AbortController()];
  const run = { signal: stop.signal, onProgress: (done) => done === 2 && stop.abort() };
  expect(await importHtml(site.site, { folder }, run)).toMatchObject({ created: 2, stopped: true });
  expect(await importHtml(site.site, { folder })).toMatchObject({ created: 2, unchanged: 2, stopped: false });
});

test("an XSL template decides the content", async () => {
  const page = clubPage(
    "Figs",
    '<div id="content"><h1>Ripe</h1><p class="author">Ann</p></div><p>Not this</p>',
  );
  const [folder, site] = [tempFolder({ "a.html": page }), await testSite()];
  const { node, method } = await (await openHtmlImport(site.site, { folder, xsl: "legacy-import" })).page(
    "a.html",
  );
  expect([method, node.title, node.author, node.body]).toEqual([
    "transform",
    "Ripe",
    "Ann",
    '<p class="author">Ann</p>',
  ]);
  await expect(importHtml(site.site, { folder, xsl: "none.xsl" })).rejects.toThrow("no such stylesheet");
});

test("the site's own folder is never imported", async () => {
  const old = tempFolder({ ...CLUB, "new/archive/secret.htm": clubPage("Secret") });
  expect(await offprint(old, ["import", old])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--dir"),
  });
  expect(listFiles(old)).toHaveLength(Object.keys(CLUB).length + 1);
  expect((await offprint(join(old, "new"), ["import", old])).stdout).toContain("4 pages and 2 assets taken");
});

test("with advancedImport, a page dropped into the archive loses its chrome, and the file is kept", async () => {
  const site = await testSite({ mode: "aggressive" });
  site.write("plain.htm", clubPage("Plums"));
  await site.sync();
  await site.settings.update({ advancedImport: true });
  site.write("figs.htm", clubPage("Figs"));
  await site.sync();
  expect((await site.at("plain")).body).toContain("Our trees");
  const node = await site.at("figs");
  expect([node.title, words(node.body)]).toEqual(["Figs", words(prose("Figs"))]);
  expect(await site.sync()).toEqual([]);
  await site.save(node, { title: "Ripe figs" });
  expect(site.keptTexts()).toContain(clubPage("Figs"));
});

test("a page of another folder that has the same path is not replaced in silence", async () => {
  const site = await testSite();
  await importHtml(site.site, { folder: tempFolder({ "index.html": clubPage("Figs") }) });
  const { notices } = await importHtml(site.site, {
    folder: tempFolder({ "index.html": clubPage("Pears") }),
  });
  expect(notices).toMatchObject([{ message: expect.stringContaining('replaces the page "Figs"') }]);
});
