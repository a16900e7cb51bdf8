import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../../../support/folders.ts";
import { testSite } from "../../../../support/site.ts";
import { collect } from "../../collect.ts";
import { importInto } from "../import-and-serve.ts";

const page = (text) => `---\ntitle: A\n---\n${text}`;
const jekyll = async (text) =>
  (await collect(tempFolder({ "_config.yml": "none: []", "a.md": page(text) }))).items[0].input;

/** Imports a site in which the file `name` is a symlink to `content`, outside the site. */
async function withLinkedFile(files, name, content) {
  const folder = tempFolder(files);
  symlinkSync(join(tempFolder({ outside: content }), "outside"), join(folder, name));
  return (await collect(folder)).items.find(({ input }) => input).input;
}

test.each([
  ["_config.yml", "key: SECRET", { "_posts/2020-01-01-a.md": page("{{ site.key }}") }, "draft"],
  ["CNAME", "SECRET", { "_config.yml": "", "a.md": page("{{ '/b' | absolute_url }}") }, "published"],
  ["a.json", '{"key": "SECRET"}', { ".eleventy.js": "", "a.md": page("{{ key }}") }, "draft"],
  [".eleventyignore", "a.md", { ".eleventy.js": "", "a.md": page("Text") }, "draft"],
])("a page shows nothing of a %s that is outside its site", async (name, content, files, status) => {
  const input = await withLinkedFile(files, name, content);
  expect([input.status, JSON.stringify(input)]).toEqual([status, expect.not.stringContaining("SECRET")]);
});

test("a loop over nothing hides its text, and a condition that is not read makes a draft", async () => {
  const loops =
    "{% for a in site.none %}SECRET{% endfor %}{% for a in page.unset %}SECRET{% else %}None{% endfor %}";
  expect(await jekyll(loops)).toMatchObject({ body: "None", status: "published" });
  expect((await jekyll('{% liquid\nif false\necho "SECRET"\nendif %}')).status).toBe("draft");
});

test("tags that keep doubling a value come to an end", async () => {
  const text = `{% assign a = "x" %}${"{% capture a %}{{ a }}{{ a }}{% endcapture %}".repeat(40)}{{ a }}`;
  expect(await jekyll(text)).toMatchObject({ body: text, status: "draft" });
  const list = `{% assign a = "x" | split: "," %}${"{% assign a = a | push: a %}".repeat(40)}{{ a }}`;
  expect((await jekyll(list)).body).toMatch(/%\}\{\{ a \}\}$/);
});

test("the report names settings whose encoding is a guess", async () => {
  const settings = Buffer.concat([Buffer.from("title: "), Buffer.from("ced2b5c4b2a9bfcd", "hex")]);
  const { notices } = await importInto(
    await testSite(),
    tempFolder({ "_config.yml": settings, "a.md": page("Text") }),
  );
  expect(notices).toContainEqual({
    item: "_config.yml",
    code: "attention",
    message: expect.stringContaining("save the file as UTF-8"),
  });
});
