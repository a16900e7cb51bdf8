import { expect, test } from "vitest";
import { tempFolder } from "../../../support/folders.ts";
import { collect, collectFile, utf16, windows1252 } from "../collect.ts";

const page = (matter, body = "Text\n") => `---\n${matter}\n---\n${body}`;
const one = async (text, name = "a.md") => (await collectFile(name, text)).inputs[0];

test.each([
  ["YAML", page("Title: Café\nDATE: 2020-01-02T03:04:05Z\nTags: [a, b c]\ndraft: true\nWeight: 3")],
  [
    "TOML",
    '+++\ntitle = "Café"\ndate = 2020-01-02T03:04:05Z\ntags = ["a", "b c"]\ndraft = true\nWeight = 3\n+++\n\nText\n',
  ],
  [
    "JSON",
    '{\n"title": "Café", "date": "2020-01-02T03:04:05Z", "tags": "a, b c", "draft": true, "Weight": 3\n}\nText\n',
  ],
])("reads %s front matter", async (_name, text) => {
  expect(await one(text)).toEqual({
    uuid: expect.any(String),
    title: "Café",
    alias: "a",
    body: "Text\n",
    format: "markdown",
    status: "draft",
    description: "",
    created: expect.stringMatching(/^2020-01-02T03:04:05(\.000)?Z$/),
    terms: { tags: ["a", "b c"] },
    fields: { Weight: 3 },
  });
});

test("reads the same from any encoding and line end", async () => {
  const text = page("title: “Café” à 5 €", "Déjà vu, très élégant\n");
  for (const bytes of [
    `\uFEFF${text}`,
    utf16(`\uFEFF${text}`),
    windows1252(text),
    text.replaceAll("\n", "\r\n"),
  ]) {
    expect(await one(bytes)).toEqual(await one(text));
  }
});

test.each([
  ["title: 1.10\ntags: [007]", { title: "1.10", terms: { tags: ["007"] } }],
  ["published: no", { status: "draft" }],
  ["Status: Private", { status: "draft" }],
  ["status: accepted", { status: "draft", fields: { status: "accepted" } }],
  ["date: 2999-01-01", { status: "draft" }],
  ["published: 2020-01-02", { status: "published", created: "2020-01-02" }],
  [
    "author: {name: Ed}\nlang: de\ntype: note\nsummary: S",
    { author: "Ed", language: "de", type: "note", description: "S" },
  ],
  ["last_modified_at: 2021-01-01", { modified: "2021-01-01" }],
  ["category: Home cooking", { terms: { category: ["Home cooking"] } }],
  [
    "slug: b\nredirect_from: /old/\naliases: [/x/index.html, /b]",
    { alias: "b", formerAliases: ["old", "x"] },
  ],
  ["permalink: /:year/:title/\ndate: 2020-01-02", { alias: "2020/a" }],
  ["url: /", { alias: "index" }],
  ["url: https://example.org/x", { alias: "a", fields: { url: "https://example.org/x" } }],
])("reads %j", async (matter, expected) => {
  expect(await one(page(matter))).toMatchObject(expected);
});

test("keeps no password, and makes up no date", async () => {
  const input = await one(page("password: hunter2"));
  expect(input.status).toBe("draft");
  expect(JSON.stringify(input)).not.toMatch(/hunter2|created|modified/);
});

test("takes a missing title from the first heading, else the file name", async () => {
  expect((await one("```\n# code\n```\n\nThe *real* `one`\n===\n")).title).toBe("The real one");
  expect(await one("---\n\nProse\n\n---\n", "my-notes.md")).toMatchObject({
    title: "my notes",
    body: "---\n\nProse\n\n---\n",
  });
});

test("takes aliases and dates from paths, and gives two pages that want one alias different ones", async () => {
  const names = ["index.md", "b/_index.md", "b/c.md", "b/c/index.md", "_drafts/d.md", ".git/e.md"];
  const files = Object.fromEntries(names.map((name) => [name, "Text"]));
  files["_posts/2020-01-02-hello.md"] = page("tags: a b");
  const { inputs } = await collect(tempFolder(files));
  expect(inputs).toMatchObject([
    { alias: "d", status: "draft" },
    { alias: "hello", type: "post", created: "2020-01-02", terms: { tags: ["a", "b"] } },
    { alias: "b" },
    { alias: "b/c" },
    { alias: "b/c-2" },
    { alias: "index" },
  ]);
  expect(new Set(inputs.map((input) => input.uuid)).size).toBe(6);
  expect((await collect(tempFolder(files))).inputs).toEqual(inputs);
});

test("names each bad file and reads the rest", async () => {
  const { inputs, problems } = await collect(
    tempFolder({
      "a.md": page("draft: true\ntitle: A: b"),
      "b.md": "---\ntitle: B\nText",
      "c.md": page("draft: maybe"),
      "d.md": "<<<<<<< HEAD\na\n=======\nb\n>>>>>>> other\n",
      "e.md": "Good",
      "f.html": "<p>",
    }),
  );
  expect(inputs).toMatchObject([{ alias: "e" }]);
  expect(problems.map((problem) => problem.item)).toEqual(["a.md", "b.md", "c.md", "d.md", "f.html"]);
  expect(problems[0].message).toContain("line 3");
});

test("reads a Hugo site from its root", async () => {
  const { items } = await collect(
    tempFolder({
      "hugo.toml": "",
      "archetypes/default.md": "x",
      "content/posts/a.md": '[b]({{< ref "b" >}}) ![](/logo.png)',
      "content/b.md": "B",
      "static/logo.png": "png",
    }),
  );
  expect(items.map((item) => item.input.alias)).toEqual(["b", "posts/a"]);
  expect(items[1].input.body).toBe("[b](/b) ![](/files/static/logo.png)");
});

test("minds the folder of a single file", async () => {
  expect(await one("Text", "trip/index.md")).toMatchObject({ alias: "trip" });
  expect(await one("Text", "_drafts/a.md")).toMatchObject({ alias: "a", status: "draft" });
});
