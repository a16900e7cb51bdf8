import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../../support/folders.ts";
import { collect } from "../collect.ts";

const VAULT = { ".obsidian/app.json": "{}" };
const NUNJUCKS = { ".eleventy.js": 'module.exports = () => ({ markdownTemplateEngine: "njk" });' };
const HUGO = { "hugo.toml": "" };
const read = async (marks, text) =>
  (await collect(join(tempFolder({ ...marks, "content/a.md": text }), "content/a.md"))).items[0];

test.each([
  [VAULT, "a%%x%%b 1%% x %%", "ab 1"],
  [VAULT, "a\n\n%%\n# x\n\n```\nx\n```\n![](x.png)\n%%\n\nb", "a\n\n\n\nb"],
  [VAULT, "- a\n    - %%x%%\n\n> `%%` %%x%% b", "- a\n    - \n\n> `%%`  b"],
  [{}, "a %%x%% {% comment %}x{% endcomment %}b", "a  b"],
  [NUNJUCKS, "a {# x #}b {#- x -#} c {% raw %}{# d #}{% endraw %}", "a bc {# d #}"],
  [HUGO, "a{{% comment %}}x{{% /comment %}}<!--more--><!-- x -->b", "a<!--more-->b"],
  [{ "_config.yml": "" }, "a{::comment}x{:/comment}b", "ab"],
])("beside %j, %j loses its comments", async (marks, text, body) => {
  expect(await read(marks, text)).toMatchObject({
    input: { body, status: "published", title: "a" },
    notes: [expect.stringContaining("comments are left out")],
  });
});

test.each([
  [VAULT, "`%%a%%`\n\n```mermaid\n%% b\n```\n\n    %%c%%\n\n<code>%%d%%</code>"],
  [{}, "100%% sure\n\n```\n{% comment %}a{% endcomment %}\n```\n\n## B {#b}"],
  [{}, "The %%time magic, and {% comment %} in prose."],
  [{ "hugo.toml": "markup.goldmark.renderer.unsafe = true" }, "<div>a</div>"],
])("beside %j, %j stays as typed", async (marks, body) => {
  expect(await read(marks, body)).toMatchObject({ input: { body, status: "published" }, notes: [] });
});

test.each(["a %% x", "%%\n```\n%% a\n```\nx\n%%\n%%", "%% it`s %% a %% x ` %%"])(
  "%j is a draft, as the end of its comment is in doubt",
  async (text) => {
    expect((await read(VAULT, text)).input.status).toBe("draft");
  },
);

test("a folder that Obsidian Publish excludes is published only note by note", async () => {
  const files = {
    ".obsidian/publish.json": '{"excluded": ["diary"]}',
    "diary/a.md": "A",
    "diary/b.md": "---\npublish: true\n---\nB",
  };
  expect((await collect(tempFolder(files))).inputs.map(({ status }) => status)).toEqual([
    "draft",
    "published",
  ]);
});

test.each([
  [{}, "Use %% in printf.\n\nWrite %%i in a batch file."],
  [{}, "a\n\n%%\nb\n%%"],
])("beside %j, %j may hide text, and so is a draft that keeps all of it", async (marks, body) => {
  expect(await read(marks, body)).toMatchObject({
    input: { body, status: "draft" },
    notes: [expect.stringContaining("draft")],
  });
});

test.each([
  [{ "hugo.toml": "" }],
  [{ "_config.yml": "", "_toc.yml": "" }],
  [{ "_config.yml": "", ".nojekyll": "" }],
])("%j alone hides nothing of a folder", async (marks) => {
  const { inputs } = await collect(tempFolder({ ...marks, "a.md": "A", "_parts/b.md": "B" }));
  expect(inputs.map(({ status }) => status)).toEqual(["published", "published"]);
});
