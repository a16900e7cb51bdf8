import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createTheme } from "../../../host-cms/theme/theme.ts";
import { offprint } from "../../support/cli.ts";
import { listFiles, put, tempFolder } from "../../support/folders.ts";
import { startServer } from "../../support/server.ts";
import { testSite } from "../../support/site.ts";
import { appOf, Client } from "../web/admin/client.ts";

test("tables and listings can take the focus, and text that only looks like them is left alone", async () => {
  const site = await testSite();
  const lookalikes = '<script>go("<pre>")</script><!-- <table> -->';
  await site.create("a", {
    format: "full_html",
    body: `<pre>a</pre><pre tabindex="-1">b</pre><table class="x"></table>${lookalikes}`,
  });
  const { document } = await new Client(await appOf(site)).open("/a");
  expect([...document.querySelectorAll("pre, table.x")].map(({ tabIndex }) => tabIndex)).toEqual([0, -1, 0]);
  expect(document.querySelector(".prose").innerHTML).toMatch(/go\("<pre>"\).*<!-- <table> -->/s);
});

test("a site replaces a template and adds styles as the manual shows", async () => {
  const manual = readFileSync(new URL("../../../docs/theme.md", import.meta.url), "utf8");
  const [, template] = [...manual.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  const dir = tempFolder({
    "package.json": '{"type": "module"}',
    "offprint.config.js": template.replace("theme: {", 'theme: { extraCss: "site.css",'),
    "site.css": ":root { --accent: teal }",
  });
  const server = await startServer(dir);
  await server.api("POST", "/nodes", { title: "<Mine>", alias: "a", modified: "2001-02-03" });
  const { text } = await server.get("/a");
  expect(text).toMatch(/site-header.*<h1>&lt;Mine&gt;<\/h1>.*Last changed <time/s);
  expect((await server.get("/offprint.css")).text).toMatch(/\.prose.*--accent: teal/s);
});

test("a stylesheet's imports work, and its fonts are built from the archive's files", async () => {
  const remote = '@import url("https://fonts.example/css?w=400;700");';
  const dir = tempFolder({
    "package.json": '{"type": "module"}',
    "offprint.json": '{"minify": true, "baseUrl": "https://example.org"}',
    "offprint.config.js": 'export default { theme: { extraCss: "look/site.css" } };',
    "look/site.css": `@charset "utf-8"; /* mine */ @import url("more.css"); ${remote}
@import 'paper.css' supports(display: grid) print; @import "/files/up.css";
@font-face { font-family: a; src: url(/files/fonts/a.woff2) }`,
    "look/more.css": '@import "site.css"; .more { color: red }',
    "look/paper.css": ".paper { color: tan }",
    "archive/files/fonts/a.woff2": "font",
    "archive/files/up.css": ".up { color: red }",
  });
  const css = createTheme(dir, { extraCss: "look/site.css" }).css();
  expect(css.split("\n").slice(0, 2)).toEqual([remote, '@import "/files/up.css";']);
  expect(css).toMatch(/\.prose.*\.more.*@media print {\n@supports \(display: grid\) {\n\.paper.*@font-face/s);
  expect(css.match(/@import|@charset/g)).toHaveLength(2);
  expect(await offprint(dir, ["build"])).toMatchObject({ code: 0, stderr: "" });
  expect(listFiles(`${dir}/public/files`)).toEqual(["fonts/a.woff2", "up.css"]);

  put(dir, "look/more.css", "a { background: url(fonts/b.png) }");
  expect((await offprint(dir, ["build"])).stderr).toContain("go in the archive's files/ folder");
});
