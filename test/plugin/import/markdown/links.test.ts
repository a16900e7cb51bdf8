import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../../support/folders.ts";
import { collect } from "../collect.ts";

const page = (matter, body = "Text\n") => `---\n${matter}\n---\n${body}`;

test("rewrites links and images, and nothing else", async () => {
  const untouched =
    '`[x](../b.md)` \\[x](../b.md)\n\n    [x](../b.md)\n\n```\n<img src="p (1).png">\n```\n[x](https://example.org/b.md) [y](#top)\n';
  const folder = tempFolder({
    "docs/a.md": `[b](../B.md#top "T") ![p](<p (1).png>) [r]\n<img src="p%20(1).png?v=3">\n\n[r]: /b.md\n\n${untouched}`,
    "docs/p (1).png": "png",
    "b.md": page("slug: café"),
  });
  const { items } = await collect(folder);
  const image = "/files/docs/p%20%281%29.png";
  expect(items[1].input.body).toBe(
    `[b](/caf%C3%A9#top "T") ![p](${image}) [r]\n<img src="${image}?v=3">\n\n[r]: /caf%C3%A9\n\n${untouched}`,
  );
  expect(items[1].assets).toEqual([{ from: join(folder, "docs/p (1).png"), to: "docs/p (1).png" }]);
});

test.each(["site", "site/a.md"])("follows no link out of %s", async (path) => {
  const body = "![](../out.png) ![](link.png) ![](up/out.png) ![](%2e%2e/out.png) [e](.env)";
  const folder = tempFolder({ "site/a.md": body, "site/.env": "x", "out.png": "x", "out.md": "x" });
  symlinkSync("../out.png", join(folder, "site/link.png"));
  symlinkSync("../out.md", join(folder, "site/link.md"));
  symlinkSync("..", join(folder, "site/up"));
  const { items } = await collect(join(folder, path));
  expect(items).toMatchObject([{ input: { body } }]);
  expect(items[0].assets).toBeUndefined();
  expect(items[0].notes).toHaveLength(5);
});

test("rewrites links in and after a deeply nested list", async () => {
  const list = Array.from({ length: 60 }, (_, depth) => `${"  ".repeat(depth)}- item`).join("\n");
  const { inputs } = await collect(
    tempFolder({ "a.md": `${list} [in](b.md)\n\n[after](b.md)`, "b.md": "b" }),
  );
  expect(inputs[0].body.match(/\]\(.*?\)/g)).toEqual(["](/b)", "](/b)"]);
});

test.each([
  ['<object data="a.png"></object>', '<object data="/files/a.png"></object>'],
  ['<p style="background:url(a.png)">x</p>', '<p style="background:url(/files/a.png)">x</p>'],
  ['<img srcset="a,1.png 1x, a.png 2x">', '<img srcset="/files/a%2C1.png 1x, /files/a.png 2x">'],
  ["Set data = [x](a.png)", "Set data = [x](/files/a.png)"],
  ["Set data = a.png", "Set data = a.png"],
  ["Set data = [two words](a.png)", "Set data = [two words](/files/a.png)"],
  ["Set data =\n\n[the x]: a.png\n\n[the x]", "Set data =\n\n[the x]: /files/a.png\n\n[the x]"],
  ["`let data = 1` [x](a.png) `b`", "`let data = 1` [x](/files/a.png) `b`"],
  ["```\nlet data =\n```\n[x](a.png)", "```\nlet data =\n```\n[x](/files/a.png)"],
  ['A <img alt="my data = a.png" src="a.png">', 'A <img alt="my data = a.png" src="/files/a.png">'],
  ["<img\nsrc=a.png>", "<img\nsrc=/files/a.png>"],
])("finds the links of %s by the list of URL attributes", async (body, expected) => {
  const { inputs } = await collect(
    tempFolder({ "a.md": page("title: A", body), "a.png": "x", "a,1.png": "x" }),
  );
  expect(inputs[0].body).toBe(expected);
});
