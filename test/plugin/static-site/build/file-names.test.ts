import { expect, test } from "vitest";
import { fileOfRoute } from "../../../../plugin/static-site/build/file-names.ts";
import { snapshot } from "../../../support/folders.ts";
import { brokenOnDisk, buildable } from "./support.ts";

test.each([
  ["/", "text/html", "index.html", "index.html"],
  ["/index", "text/html", "index.html", "index.html"],
  ["/page?x=1", "text/html", "page.html", "page/index.html"],
  ["/page/", "text/html", "page/index.html", "page/index.html"],
  ["/caf%C3%A9/a%3Ab", "text/html", "café/a%3Ab.html", "café/a%3Ab/index.html"],
  ["/style", "text/css", "style.css", "style.css"],
  ["/app", "text/javascript", "app.js", "app.js"],
  ["/blob", "application/octet-stream", "blob.bin", "blob.bin"],
])("%s as %s is %s, or %s", (url, type, ...files) => {
  expect(["file", "directory"].map((layout) => fileOfRoute(url, type, layout))).toEqual(files);
});

test.each(["file", "directory"])(
  "twins and odd names each get a file of their own: %s",
  async (buildLayout) => {
    const site = await buildable({ buildLayout });
    const aliases = [
      "a",
      "A",
      "a.html",
      "a.html/b",
      "a/index",
      "a/b",
      "404",
      "con",
      "what?",
      "dot.",
      "소개/팀",
      "я".repeat(200),
      "100%",
      ".htaccess",
    ];
    for (const [index, alias] of aliases.entries())
      await site.create(alias, { body: `<p id="p${index}">x</p>` });
    expect(await site.build()).toMatchObject({ problems: [], brokenLinks: [] });
    const texts = Object.values(snapshot(site.out));
    for (const index of aliases.keys())
      expect(texts.filter((text) => text.includes(`id="p${index}"`))).toHaveLength(1);
    expect(new Set(site.files().map((file) => file.toLowerCase())).size).toBe(site.files().length);
    expect(site.built("404.html")).toContain("Page not found");
    expect(brokenOnDisk(site.out)).toEqual([]);
  },
);
