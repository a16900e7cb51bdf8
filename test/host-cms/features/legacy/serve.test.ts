import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { adoptLegacyPages } from "../../../../host-cms/features/legacy/adopt.ts";
import { refreshLegacyFolders } from "../../../../host-cms/features/legacy/serve.ts";
import { CLUB, clubPage } from "../../../plugin/import/legacy/sites.js";
import { dump, offprint } from "../../../support/cli.ts";
import { listContent, listFiles, put, snapshot, tempFolder } from "../../../support/folders.ts";
import { startServer } from "../../../support/server.ts";
import { onBothDatabases } from "../../../support/site.ts";

const soon = (look) => expect.poll(look, { timeout: 20_000 });
const TAGGED = '<a rel="tag" href="http://example.org/tag/ripe">ripe</a>';

async function serveClub() {
  const drawing = '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>';
  const old = tempFolder({
    ...CLUB,
    "a.svg": drawing,
    "map.html": clubPage(
      "Map",
      `<p>Here ${TAGGED}</p><svg width="300" height="300"><circle r="9"/><text>North</text></svg>`,
    ),
  });
  const [dir, before] = [tempFolder(), snapshot(old)];
  return { old, dir, before, ...(await startServer(dir, ["--legacy", old])) };
}

test("serve --legacy shows a folder in the theme, and breaks no old URL", async () => {
  const { get } = await serveClub();
  const { text } = await get("/Figs");
  expect(text).toContain('src="/img/fig%201.gif"');
  expect(/<main.*<\/main>/s.exec(text)[0]).not.toMatch(/Our trees|alert|Copyright/);
  expect(text).toMatch(/<title>Figs · Fruit Club.*Our trees.*<main.*Copyright 1999/s);
  expect((await get("/img/fig%201.gif")).text).toBe("GIF89a fig");
  expect((await get("/tags/ripe")).text).toContain('href="/map"');
  expect((await get("/map.html.drawing-1.svg")).text).toContain("<circle");
  expect((await get("/a.svg")).headers.get("content-security-policy")).toMatch(/^sandbox/);
  for (const path of ["/Figs.htm", "/FIGS.HTM"])
    expect((await get(path)).headers.get("location")).toBe("/Figs");
  for (const path of ["/mail.php", "/_vti_cnf/index.html"]) expect((await get(path)).status).toBe(404);
});

test("pages served in place are read-only, and stay out of the archive and of dump", async () => {
  const { old, dir, before, get, api, stop } = await serveClub();
  await get("/Figs");
  await get("/map.html.drawing-1.svg");
  expect((await api("PATCH", "/nodes/1", { title: "Mine" })).body.error).toBe("read-only");
  await stop();
  expect([snapshot(old), await dump(dir)]).toEqual([before, []]);
  expect(listContent(join(dir, "archive"))).toEqual([]);
});

test("a later command finds the folder, and a later server without the flag forgets it", async () => {
  const { dir, stop } = await serveClub();
  await stop();
  await offprint(dir, ["build"]);
  const built = snapshot(join(dir, "public"));
  expect([built["Figs.html"], built["img/fig 1.gif"]]).toEqual([
    expect.stringContaining("Figs 1 have"),
    "GIF89a fig",
  ]);
  expect((await (await startServer(dir)).get("/Figs")).status).toBe(404);
});

test("edits, new pages, deletions and changed settings show up live", async () => {
  const old = tempFolder(CLUB);
  const dir = tempFolder({ "offprint.json": JSON.stringify({ legacy: [{ folder: old, prefix: "old" }] }) });
  const { get } = await startServer(dir);
  const status = (path) => async () => (await get(path)).status;
  put(old, "Figs.htm", clubPage("Figs", "<p>Sold out.</p>"));
  await soon(async () => (await get("/old/Figs")).text).toContain("Sold out.");
  put(old, "new/pears.html", clubPage("Pears", undefined, "../"));
  await soon(status("/old/new/pears")).toBe(200);
  put(old, "Figs/index.html", clubPage("More figs", undefined, "../"));
  await soon(async () => (await get("/old/Figs")).text).toContain("More figs");
  expect((await get("/old/Figs.htm")).text).toContain("Sold out.");
  rmSync(join(old, "trees/old oak.htm"));
  await soon(status("/old/trees/old%20oak")).toBe(404);

  put(dir, "offprint.json", JSON.stringify({ legacy: [old] }));
  await soon(status("/new/pears")).toBe(200);
  expect(await status("/old/new/pears")()).toBe(404);
});

test.each([
  [["--legacy", "/no/such/folder"], "there is no such folder"],
  [["--legacy", import.meta.dirname, "--selector", "td["], "is not valid CSS"],
  [["--prefix", "old"], "Add --legacy"],
])("serve %j is refused", async (flags, message) => {
  const dir = tempFolder();
  const { code, stderr } = await offprint(dir, ["serve", "--port", "0", ...flags]);
  expect([code, stderr, listFiles(dir)]).toEqual([2, expect.stringContaining(message), []]);
});

onBothDatabases((open) => {
  test("an adopted page has a file and its own assets, and no longer follows the folder", async () => {
    const folder = join(tempFolder(), "old");
    for (const [path, content] of Object.entries(CLUB)) put(folder, path, content);
    const site = await open({ legacy: [folder] });
    await refreshLegacyFolders(site.site);
    const served = await site.at("Figs");
    expect(await adoptLegacyPages(site.site, [served])).toMatchObject({ updated: 1, problems: [] });
    expect(site.pages()).toEqual(["Figs.htm", "files/img/fig 1.gif"]);
    const { node } = await site.save(served, { title: "My figs" });
    expect(node).toMatchObject({ id: served.id, body: expect.stringContaining("/files/img/fig%201.gif") });

    put(folder, "Figs.htm", clubPage("Other figs"));
    await refreshLegacyFolders(site.site);
    rmSync(join(folder, "Figs.htm"));
    await refreshLegacyFolders(site.site);
    expect(await site.fresh(node)).toEqual(node);

    const warnings = [];
    renameSync(folder, `${folder}-away`);
    await refreshLegacyFolders(site.site, (line) => warnings.push(line));
    expect(warnings).toEqual([expect.stringContaining("its pages stay as they were")]);
    expect((await site.at("trees")).title).toBe("Trees");
  });
});

test("linked scripts and SQL are downloads, and what a server may have run is not", async () => {
  const offered = { "dl/Tool.py": "print(1)", "dl/schema.sql": "CREATE TABLE a (b);", "a.pl/x.txt": "x" };
  const withheld = {
    "count.pl": "#!/usr/bin/perl\nrequire 'lib.pl';",
    "form.py": "import cgi",
    "cgi-bin/plain.pl": "1;",
    "called.rb": "run",
    "commented.sql": "secret",
    "private/out.sql": "secret",
    "lib.pl": "$password = 1;",
  };
  const links = "DL/tool.py dl/schema.sql count.pl form.py cgi-bin/plain.pl called.rb?a=b.rb private/out.sql";
  const body = links.replace(/\S+/g, '<a href="$&">$&</a>');
  const page = clubPage("Tools", `<p>${body}</p><!-- <a href="commented.sql">old</a> -->`);
  const old = tempFolder({ ...CLUB, ...offered, ...withheld, "tools.html": page });
  const imported = tempFolder();
  await offprint(imported, ["import", old, "--exclude", "private"]);
  const legacy = [{ folder: old, exclude: ["private"] }];
  for (const dir of [imported, tempFolder({ "offprint.json": JSON.stringify({ legacy }) })]) {
    const { get } = await startServer(dir);
    for (const [path, text] of Object.entries(offered))
      expect((await get(`/${path}`, { redirect: "follow" })).text).toBe(text);
    for (const path of Object.keys(withheld))
      expect([path, (await get(`/${path}`)).status]).toEqual([path, 404]);
  }
});
