import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LegacySite } from "../../../../../plugin/import/legacy/index.ts";
import { tempFolder } from "../../../../support/folders.ts";
import { extractAll, html } from "../sites.js";

/** A served folder that holds assets, server files and symlinks, with a secret beside it. */
async function servedFolder() {
  const names = [
    "img/Logo 1.gif",
    "a.svg",
    "a.php",
    "a.PHP.txt",
    "a.php~",
    ".env",
    "a.html",
    "cgi-bin/run",
    "web.config",
    "_private/x.txt",
  ];
  const parent = tempFolder({
    ...Object.fromEntries(names.map((name) => [`site/${name}`, "x"])),
    "secret.txt": "x",
  });
  const folder = join(parent, "site");
  const links = {
    "out.txt": "../secret.txt",
    up: "..",
    "code.txt": "a.php",
    "page.txt": "a.html",
    "same.gif": "img/Logo 1.gif",
    self: ".",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, name));
  const site = await LegacySite.open(folder, { prefix: "old", assets: "in-place" });
  return { site, folder, names };
}

test("assets are served in any letter case", async () => {
  const { site, folder } = await servedFolder();
  expect((await site.findAsset("/Old/IMG/logo%201.GIF?v=1")).file).toBe(join(folder, "img/Logo 1.gif"));
  expect((await site.findAsset("/old/a.svg")).file).toMatch(/a\.svg$/);
});

test("nothing but assets is served, and nothing from outside", async () => {
  const { site, names } = await servedFolder();
  const refused = [
    ...names.slice(2),
    "A.PHP",
    "out.txt",
    "up/secret.txt",
    "code.txt",
    "page.txt",
    "../secret.txt",
    "%2e%2e%2fsecret.txt",
    "..%5csecret.txt",
    "a.svg%00",
    "%",
    "img",
    "",
  ];
  for (const path of refused) expect(await site.findAsset(`/old/${path}`), path).toBeUndefined();
  expect(await site.findAsset("/a.svg")).toBeUndefined();
  expect(site.assets().map(({ source }) => source)).toEqual(["a.svg", "img/Logo 1.gif", "same.gif"]);
});

test("a page is found by its old URL in any letter case", async () => {
  const { site } = await servedFolder();
  expect(site.findPage("/old/A.HTML")).toBe("old/a");
});

test("an inline drawing becomes a picture that can be served", async () => {
  const { site, pages } = await extractAll(
    { "a.html": html("A", '<p>Plan</p><svg viewBox="0 0 9 9"><text>Barn</text></svg>') },
    { assets: "in-place" },
  );
  expect(pages["a.html"].node.body).toContain('<img src="/a.html.drawing-1.svg"');
  expect((await site.findAsset("/a.html.drawing-1.svg")).content).toMatch(
    /^<svg xmlns="http:\/\/www.w3.org\/2000\/svg".*Barn/,
  );
});
