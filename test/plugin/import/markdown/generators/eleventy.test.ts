import { existsSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../../../support/folders.ts";
import { collect, collectFile } from "../../collect.ts";

const named = (language, matter) => `---${language}\n${matter}\n---\nText`;
const one = async (text) => (await collectFile("a.md", text)).items[0];
const publicAliases = async (files) =>
  (await collect(tempFolder(files))).inputs.flatMap(({ status, alias }) => (status === "draft" ? [] : alias));

test.each([
  ["json", '{"title": "A", "tags": ["b"], "draft": DRAFT}'],
  [" JSON", '{"title": "A", "tags": ["b"], "draft": DRAFT}'],
  ["toml", 'title = "A"\ntags = ["b"]\ndraft = DRAFT'],
  ["js", "{\n  title: `A`, // note\n  'tags': ['b',],\n  draft: DRAFT,\n}"],
  ["node", 'const tag = "b";\nlet title = "A", tags = [tag];\nexport const draft = !!DRAFT;'],
])("reads ---%s front matter", async (language, matter) => {
  for (const [draft, status] of [
    [true, "draft"],
    [false, "published"],
  ]) {
    expect(await one(named(language, matter.replace("DRAFT", draft)))).toMatchObject({
      input: { title: "A", terms: { tags: ["b"] }, body: "Text", status },
      notes: [],
    });
  }
});

test.each([
  named("js", "const draft = process.env.CI;"),
  named("js", "let draft = false;\ndraft = true;"),
  named("js", "{ ...shared }"),
  named("js", "{ title: "),
  named("json", '{"draft": true,}'),
  named("coffee", "draft: yes"),
  "---js\n{ draft: true }\nText",
])("%j cannot be read, and so is a draft", async (text) => {
  expect(await one(text)).toMatchObject({
    input: { status: "draft" },
    notes: [expect.stringMatching(/cannot be read.*so it is a draft/)],
  });
});

test("no script is run", async () => {
  const trace = join(tempFolder(), "trace");
  const script = `process.getBuiltinModule("fs").writeFileSync(${JSON.stringify(trace)}, "")`;
  const files = {
    ".eleventy.js": script,
    "a.11tydata.js": script,
    "a.md": named("js", `const a = ${script}`),
  };
  expect([await publicAliases(files), existsSync(trace)]).toEqual([[], false]);
});

test.each([
  ["a/a.json", '{"draft": true}', ["a/own", "other"]],
  ["a/a.11tydata.json", '{"permalink": false}', ["other"]],
  ["a/a.11tydata.json", "{", ["other"]],
  ["a/b/c.json", '{"draft": true}', ["a/own", "other"]],
  ["a/a.11tydata.cjs", "module.exports = () => ({ draft: true });", ["a/own", "other"]],
  ["a/a.11tydata.js", "const data = { eleventyComputed: { draft: true } };\nexport default data;", ["other"]],
  ["a/a.11tydata.js", "export default { permalink: (data) => (data.ready ? '/a/' : false) };", ["other"]],
  ["a/a.11tydata.js", "export default load();", ["other"]],
  [
    "a/a.11tydata.js",
    "import x from 'x';\nexport default { year: x(), eleventyComputed: { permalink: (d) => d.draft ? false : d.permalink } };",
    ["a/b/c", "a/own", "other"],
  ],
])("the data file %s with %j leaves %j public", async (path, data, aliases) => {
  const files = { [path]: data, "a/b/c.md": "C", "a/own.md": named("", "draft: false"), "other.md": "O" };
  expect(await publicAliases(files)).toEqual(aliases);
});

test("what Eleventy ignores, or never looks at, is not published", async () => {
  const pages = ["README.md", "src/a.md", "src/b.html", "src/notes/a.md", "src/x/a.wip.md", "src/tmp/a.md"];
  const aliases = await publicAliases({
    ...Object.fromEntries(
      [...pages, "src/c.md", "src/parts/a.md", "dist/a.html"].map((path) => [path, "Text"]),
    ),
    "eleventy.config.js": `export default (config) => {
      config.ignores.add("src/c.md");
      // config.ignores.add("src/a.md");
      return { dir: { input: "./src/", includes: 'parts', output: "dist" } };
    }`,
    ".eleventyignore": "# Ours\r\n./src/notes/\r\n",
    "src/.eleventyignore": "**/*.wip.md",
    ".gitignore": "/src/tmp",
  });
  expect(aliases).toEqual(["a", "b"]);
});

test.each(["Last Modified", "created", "git Last Modified", "git Created"])(
  "the date %j is the file's",
  async (date) => {
    const folder = tempFolder({ "a.md": named("", `date: ${date}`) });
    utimesSync(join(folder, "a.md"), new Date("2020-01-02Z"), new Date("2020-01-02Z"));
    expect((await collect(folder)).items).toMatchObject([
      { input: { created: "2020-01-02T00:00:00Z", status: "published" }, datesFromFile: true },
    ]);
  },
);
