import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { collect } from "../../../plugin/import/collect.ts";
import { dump, offprint } from "../../../support/cli.ts";
import { tempFolder } from "../../../support/folders.ts";

const pages = (name) => ({ "index.md": `# ${name}`, "about.md": `# About ${name}` });

test("a second folder is told of --prefix, which keeps both through a move and a restore", async () => {
  const [dir, notes] = [tempFolder(), tempFolder(pages("notes"))];
  const blog = (...flags) => offprint(dir, ["import", tempFolder(pages("blog")), ...flags]);
  await offprint(dir, ["import", notes]);
  expect((await blog("--dry-run")).stderr).toMatch(/replaces the page "About notes".*--prefix/s);
  expect(await blog("--prefix", "/blog/")).toMatchObject({ code: 0, stderr: "" });
  rmSync(join(dir, "data"), { recursive: true });
  await offprint(dir, ["restore"]);
  expect(JSON.parse((await blog("--prefix", "blog", "--json")).stdout)).toMatchObject({ unchanged: 2 });
  expect(Object.fromEntries((await dump(dir)).map(({ alias, title }) => [alias, title]))).toEqual({
    index: "notes",
    about: "About notes",
    blog: "blog",
    "blog/about": "About blog",
  });
}, 60_000);

test("a prefix takes links, former aliases and assets along", async () => {
  const folder = tempFolder({
    "a.md": "[1](b.md) [2](/2020/b/#x) [3](/old) [4](/) [5](/elsewhere) ![](p.png)",
    "b.md": "---\npermalink: /2020/b/\naliases: [/old]\n---\nB",
    "index.md": "Home",
    "p.png": "png",
  });
  const { inputs, items } = await collect(folder, { prefix: "p" });
  expect(inputs).toMatchObject([
    {
      alias: "p/a",
      body: "[1](/p/2020/b) [2](/p/2020/b#x) [3](/p/2020/b) [4](/p) [5](/elsewhere) ![](/files/p/p.png)",
    },
    { alias: "p/2020/b", formerAliases: ["p/old"] },
    { alias: "p" },
  ]);
  expect(items[0].assets).toMatchObject([{ to: "p/p.png" }]);
  expect((await collect(join(folder, "a.md"), { prefix: "p" })).inputs[0].uuid).toBe(inputs[0].uuid);
});

test.each([
  ["a.md", "../up", /has "\." or "\.\."/],
  ["a.md", "admin", /server uses itself/],
  ["a.jsonl", "old", /--prefix applies to HTML and Markdown/],
])("import %s refuses the prefix %s", async (name, prefix, message) => {
  const dir = tempFolder({ [name]: '{"title": "A"}\n' });
  const result = await offprint(dir, ["import", join(dir, name), "--prefix", prefix]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

test.each([
  ["dump", "JSON"],
  ["export", "a WordPress export"],
  ["notes", "Markdown"],
  ["notes/a.md", "Markdown"],
])("extract says that %s is not HTML", async (name, kind) => {
  const dir = tempFolder({
    dump: '{"title": "A", "body": "<p>B</p>"}\n',
    export: '<rss version="2.0">',
    "notes/a.md": "# A",
  });
  const stderr = expect.stringContaining(`it is ${kind}, not HTML`);
  expect(await offprint(dir, ["extract", join(dir, name)])).toEqual({ code: 2, stdout: "", stderr });
});
