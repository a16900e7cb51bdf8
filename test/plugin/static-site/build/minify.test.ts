import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { put } from "../../../support/folders.ts";
import { brokenOnDisk, buildable, lines } from "./support.ts";

test("minifies HTML, CSS and scripts, with minifiers that can be replaced", async () => {
  const site = await buildable({ minify: true });
  put(site.archive, "files/a.js", "function add (first, second) {\n  return first + second; // sum\n}\n");
  put(site.archive, "files/bad.js", "function (");
  const body = '<pre>a\n  b</pre><script src="/files/a.js"></script><script src="/files/bad.js"></script>';
  await site.create("x/a", { body, format: "full_html" });
  expect(lines((await site.build()).problems)).toEqual([
    expect.stringMatching(/^files\/bad.js: written as it is/),
  ]);
  expect(site.built("files/a.js")).toMatch(/^function add\(\w,\w\)\{return \w\+\w\}$/);
  expect(site.built("offprint.css").trim()).not.toContain("\n");
  expect(site.built("x/a.html")).toMatch(/<\/head><body>.*<pre[^>]*>a\n {2}b<\/pre>/s);
  expect(brokenOnDisk(site.out)).toEqual([]);

  site.site.config.minifiers = { css: (text) => `/* ${text.length} */`, js: false };
  expect((await site.build()).problems).toEqual([]);
  expect(site.built("offprint.css")).toMatch(/^\/\* \d+ \*\/$/);
  expect(site.built("files/a.js")).toBe(readFileSync(join(site.archive, "files/a.js"), "utf8"));
});
