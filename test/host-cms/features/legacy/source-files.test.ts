import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { ZipFile } from "yazl";
import { importHtml } from "../../../../host-cms/features/import/html-import.ts";
import { refreshLegacyFolders } from "../../../../host-cms/features/legacy/serve.ts";
import { LegacySite } from "../../../../plugin/import/legacy/index.ts";
import { utf16 } from "../../../plugin/import/collect.ts";
import { clubPage } from "../../../plugin/import/legacy/sites.js";
import { item, wxr } from "../../../plugin/import/wxr.ts";
import { dump, offprint } from "../../../support/cli.ts";
import { listFiles, put, tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";

const EXPORT = wxr(item(1, { post_password: "hunter2" }));
const PUBLIC = {
  "feed.xml": "<rss><channel><title>A</title></channel></rss>",
  "search.json": '[{"title": "A", "url": "/a"}]',
  "config.json": '{"baseUrl": "/"}',
  "content/notes.md": "---\n\nProse\n",
};

async function zipped(name, text) {
  const zip = new ZipFile();
  zip.addEmptyDirectory("all");
  zip.addBuffer(Buffer.from(text), `all/${name}`);
  zip.end();
  return Buffer.concat(await zip.outputStream.toArray());
}

test("exports and generators' sources inside a legacy folder are neither pages nor assets", async () => {
  const hidden = {
    "old/site.xml": EXPORT,
    "export.html": EXPORT,
    backup: utf16(`\uFEFF${EXPORT}`),
    "site.xml.gz": gzipSync(EXPORT),
    "site.zip": await zipped("a.xml", EXPORT),
    "nodes.jsonl": '{"title": "A"}\n',
    "nodes.txt": '[\n  {"title": "A", "status": "draft"}]',
    "ghost.json": '{"db": [{"meta": {"exported_on": 1}}]}',
    "movable-type.txt": "AUTHOR: a\nTITLE: A\nSTATUS: Draft\n",
    "post.html": "---\npublished: false\n---\n<p>A</p>",
    "post.md": "---js\n{ draft: true }\n---\nA",
    "posts.11tydata.js": "",
    "blog/_config.yml": "",
    "blog/_drafts/a.html": clubPage("Draft"),
    "blog/a.png": "png",
  };
  const linking = clubPage("Home", '<p><a href="old/site.xml">All</a></p>');
  const quoting = clubPage("Help", `<pre>${EXPORT}</pre>`);
  const folder = tempFolder({ ...hidden, ...PUBLIC, "index.html": linking, "help.html": quoting });
  const site = await LegacySite.open(folder);
  expect(site.sources).toEqual(["help.html", "index.html"]);
  expect(site.assets().map(({ source }) => source)).toEqual(Object.keys(PUBLIC).sort());
  for (const path of Object.keys({ ...hidden, ...PUBLIC }))
    expect([path, (await site.findAsset(`/${path}`)) !== undefined]).toEqual([path, path in PUBLIC]);
  expect((await (await LegacySite.open(join(folder, "index.html"))).page("index.html")).assets).toEqual([]);
  expect((await LegacySite.open(join(folder, "export.html"))).sources).toEqual([]);
});

test.each([
  "_config.yml",
  "_posts/a.html",
  "hugo.toml",
  "config/_default/hugo.yaml",
  ".eleventy.js",
  ".obsidian/app.json",
  "mkdocs.yml",
])("a folder with %s is no legacy site", async (mark) => {
  const folder = tempFolder({ [mark]: "", "index.html": clubPage("Home") });
  await expect(LegacySite.open(folder)).rejects.toMatchObject({ code: "generator-source" });
});

test("serve --legacy refuses a generator's source before it creates anything", async () => {
  const [dir, folder] = [tempFolder(), tempFolder({ "_config.yml": "", "index.html": clubPage("Home") })];
  const stderr = expect.stringMatching(/source folder of Jekyll \(it has _config\.yml\).*Import it/);
  expect(await offprint(dir, ["serve", "--port", "0", "--legacy", folder])).toMatchObject({
    code: 2,
    stderr,
  });
  expect(listFiles(dir)).toEqual([]);
});

test("a served folder that turns out to be a generator's loses its pages and assets", async () => {
  const folder = tempFolder({ "a.html": clubPage("A"), "a.png": "png" });
  const { site } = await testSite({ legacy: [folder] });
  const count = async () => (await site.db.query("SELECT id FROM nodes")).length;
  const [inPlace] = await refreshLegacyFolders(site);
  expect([await count(), await inPlace("a.png")]).toEqual([1, { file: join(folder, "a.png") }]);
  put(folder, "_config.yml", "");
  const warnings = [];
  await refreshLegacyFolders(site, (line) => warnings.push(line));
  expect([await count(), await inPlace("a.png"), await inPlace("_config.yml")]).toEqual([
    0,
    undefined,
    undefined,
  ]);
  expect(warnings).toEqual([expect.stringContaining("source folder of Jekyll")]);
});

test("a Jekyll folder of plain HTML gives the pages that Jekyll copies, with the files that they use", async () => {
  const dir = tempFolder();
  const folder = tempFolder({
    "_config.yml": "exclude: [staff]",
    "index.html": clubPage(
      "Home",
      '<p><img src="a.png" alt="A"><a href="_config.yml">B</a> <a href="staff/pay.csv">C</a></p>',
    ),
    "staff/index.html": clubPage("Staff"),
    "staff/pay.csv": "pay",
    "a.png": "png",
    "unused.png": "png",
  });
  expect((await offprint(dir, ["import", folder])).code).toBe(0);
  expect(await dump(dir)).toMatchObject([{ alias: "index", status: "published" }]);
  expect(listFiles(join(dir, "archive/files"))).toEqual(["a.png"]);
});

test("an import as drafts copies no file that would be public for want of a link", async () => {
  const page = clubPage("Home", '<p>Our figs <img src="a.png" alt="A"></p>');
  const [site, folder] = [await testSite(), tempFolder({ "index.html": page, "a.png": "a", "b.png": "b" })];
  const { notices } = await importHtml(site.site, { folder, status: "draft" });
  expect([site.has("files/a.png"), site.has("files/b.png")]).toEqual([true, false]);
  expect(notices).toMatchObject([{ item: "b.png", code: "unlinked" }]);
});
