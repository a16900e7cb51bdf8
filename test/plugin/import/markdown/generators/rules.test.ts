import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { snapshot, tempFolder } from "../../../../support/folders.ts";
import { missing } from "../../../../support/needs.ts";
import { collect } from "../../collect.ts";
import { HUGO_SITES, JEKYLL_SITES, markersIn } from "./generator-sites.ts";

const page = (matter, body = "Text") => `---\n${matter}\n---\n${body}`;
const shownIn = (files) => markersIn(Object.values(files).join()).filter((each) => each.startsWith("SHOWN"));
const published = ({ inputs }) => inputs.filter(({ status }) => status === "published");

describe.each([
  ["hugo", HUGO_SITES, (out) => ["--quiet", "--destination", out]],
  ["jekyll", JEKYLL_SITES, (out) => ["build", "--quiet", "--destination", out]],
])("%s", (program, sites, argumentsFor) => {
  test.each(Object.entries(sites))("what it shows of %s is published, and no more", async (_name, files) => {
    const read = await collect(tempFolder(files));
    expect(read.problems).toEqual([]);
    expect(markersIn(JSON.stringify(published(read)).replaceAll("\\n", " "))).toEqual(shownIn(files));
  });

  test.skipIf(missing(program)).each(Object.entries(sites))("the program agrees about %s", (_name, files) => {
    const out = tempFolder();
    execFileSync(program, argumentsFor(out), { cwd: tempFolder(files), stdio: "pipe" });
    expect(markersIn(Object.values(snapshot(out)).join())).toEqual(shownIn(files));
  });
});

const HUGO = {
  "hugo.toml": "",
  "content/a/_index.md": page("cascade: {draft: true}"),
  "content/a/b.md": "B",
};

test.each([
  ["content", HUGO, "content/a/_index.md, is not published"],
  ["content/a/b.md", HUGO, "content/a/_index.md, is not published"],
  [
    "",
    Object.fromEntries(Object.entries(HUGO).map(([path, text]) => [`web/${path}`, text])),
    "not published",
  ],
  [
    "",
    { "hugo.toml": "title = ", "content/a.md": "A" },
    "hugo.toml, which says what is shown, cannot be read",
  ],
  ["", { "_config.yml": "exclude: [", "a.md": "A" }, "_config.yml, which says what is shown, cannot be read"],
  ["", { "_config.yml": "", "a.md": "{% comment %} A" }, "is never closed"],
  ["", { "_config.yml": "", "a.html": page("", "{% for post in site.posts %}") }, "lists other pages"],
  // Jekyll 4.3 applies this default to posts and collections only, but the author's wish is plain.
  [
    "",
    { "_config.yml": "defaults: [{values: {published: false}}]", "a.md": "A" },
    "by the defaults in _config.yml",
  ],
  ["_notes", { "_config.yml": "", "_notes/a.md": "A" }, "a name like _notes"],
])("importing %j of %j makes drafts, and says why", async (path, files, why) => {
  const read = await collect(join(tempFolder(files), path));
  expect(published(read)).toEqual([]);
  expect(read.items.at(-1).notes.join()).toContain(why);
});

test("Hexo's posts need no date, though it has a _config.yml too", async () => {
  const files = { "_config.yml": "source_dir: source", "source/_posts/a.md": "A", "scaffolds/post.md": "B" };
  expect((await collect(tempFolder(files))).inputs).toMatchObject([{ body: "A", status: "published" }]);
});

test("Hugo's aliases without a slash are beside the page, and other content folders give the same aliases", async () => {
  const files = {
    "hugo.toml": 'contentDir = "text"',
    "text/docs/new.md": page("aliases: [old, /top, ../up]"),
  };
  expect((await collect(tempFolder(files))).inputs).toMatchObject([
    { alias: "docs/new", formerAliases: ["docs/old", "top", "up"] },
  ]);
});

test("an HTML post has its front matter, links and pictures, in a folder or by itself", async () => {
  const name = "_posts/2015-01-02-old.html";
  const folder = tempFolder({
    [name]: page("title: Old\ntags: a b", '<div>\n\n    <img src="p.png"><a href="/new.md">New</a></div>'),
    "_posts/p.png": "png",
    "_layouts/post.html": page("layout: base"),
    "new.md": "New",
  });
  const post = {
    title: "Old",
    alias: "old",
    type: "post",
    created: "2015-01-02",
    terms: { tags: ["a", "b"] },
  };
  const body = '<div>\n\n    <img src="/files/_posts/p.png"><a href="/new">New</a></div>';
  expect((await collect(folder)).inputs).toMatchObject([
    { alias: "new" },
    { ...post, body, format: "filtered_html" },
  ]);
  expect((await collect(join(folder, name))).inputs).toMatchObject([post]);
});

test.each([
  [
    { "_config.yml": "exclude: [pay.csv]", "pay.csv": "", "_data/a.yml": "", "_drafts/a.png": "" },
    "",
    "p.png",
  ],
  [
    { "hugo.toml": "", "data/a.json": "", "content/b/index.md": page("draft: true"), "content/b/a.png": "" },
    "content/",
    "content/p.png",
  ],
  [{ "a.11tydata.json": "{}", "all.xml": '<rss xmlns:wp="http://wordpress.org/export/1.2/">' }, "", "p.png"],
])("a public page's link copies nothing of %j", async (hidden, folder, copied) => {
  const links = Object.keys(hidden).map((path) => `[x](${folder && "../"}${path})`);
  const files = { ...hidden, [`${folder}a.md`]: `${links.join(" ")} ![](p.png)`, [`${folder}p.png`]: "png" };
  const [{ assets, notes }] = (await collect(tempFolder(files))).items;
  expect(assets.map(({ to }) => to)).toEqual([copied]);
  expect(notes).toContainEqual(expect.stringContaining("its file is not copied"));
});
