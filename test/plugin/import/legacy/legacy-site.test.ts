import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { formatLegacyReport, LegacySite } from "../../../../plugin/import/legacy/index.ts";
import { put, tempFolder } from "../../../support/folders.ts";
import { allPages, bySource, extractAll, html, plainPages } from "./sites.js";

test("the report says what was skipped and what failed, and the rest is taken", async () => {
  const skipped = [
    ".git/x",
    "Templates/main.dwt",
    "_notes/x.html",
    "_vti_cnf/a.html",
    "a.php",
    "drafts/x.html",
    "sub/x.old.html",
  ];
  const { site } = await extractAll(
    { ...plainPages(["a.html", ...skipped]), "empty.html": "", "a.gif": "x" },
    { exclude: ["drafts/", "*.old.html"] },
  );
  const report = site.report();
  expect(report.skipped.map(({ code }) => code)).toEqual([
    "hidden",
    "template",
    "housekeeping",
    "housekeeping",
    "server-source",
    "excluded",
    "excluded",
  ]);
  expect(formatLegacyReport(report)).toContain("empty.html: not read: the file is empty.");
  expect(formatLegacyReport(report)).toMatch(/1 page and 1 asset taken, 7 skipped, 1 failed\.$/);
  expect(site.assets()).toMatchObject([{ path: "files/a.gif", oldPath: "a.gif" }]);
});

test("a rescan names just the pages to extract again, which use the learned template", async () => {
  const page = (name, text) =>
    html(`${name} - Farm`, `<div>Hill Farm</div><p>${text}</p><div>Long Lane</div>`);
  const files = Object.fromEntries(
    Array.from({ length: 40 }, (_, n) => [`p${n}.html`, page(`P${n}`, `Text ${n}`)]),
  );
  files["p3.html"] = page("P3", 'Soon there is a <a href="new.html">new page</a>');
  files["p4.html"] = page("P4", '<!--#include file="part.inc"-->');
  const { site, folder, pages } = await extractAll({ ...files, "part.inc": "Old" });
  expect(await site.rescan()).toEqual({ changed: [], removed: [] });
  put(folder, "new.html", page("New", "Fresh"));
  put(folder, "p1.html", page("P1", "Edited text"));
  put(folder, "part.inc", "Newer");
  rmSync(join(folder, "p2.html"));
  const { changed, removed } = await site.rescan();
  expect(changed).toEqual(["new.html", "p1.html", "p3.html", "p4.html"]);
  expect(removed).toEqual([{ source: "p2.html", uuid: pages["p2.html"].node.uuid }]);
  expect((await allPages(site, changed))["new.html"].node).toMatchObject({
    title: "New",
    body: "<p>Fresh</p>",
  });
});

test("a single file brings only the assets that it uses", async () => {
  const folder = tempFolder({
    "a.html": html("A", 'See <img src="A.GIF">'),
    "a.gif": "x",
    "b.gif": "x",
    "b.html": "x",
  });
  const site = await LegacySite.open(join(folder, "a.html"));
  expect(bySource(await allPages(site), ({ node }) => node.body)).toEqual({
    "a.html": 'See <img src="/files/a.gif">',
  });
  expect(site.assets().map(({ source }) => source)).toEqual(["a.gif"]);
});

test("a preview shows a page before and after, with no script", async () => {
  const { site } = await extractAll({
    "a.html": html("A", "<p>One</p><p class=b>Two</p><script>x()</script>"),
  });
  const { before, after } = await site.preview("a.html", ".b");
  expect([before, after.node.body]).toEqual(['<p>One</p><p class="b">Two</p>', '<p class="b">Two</p>']);
  await expect(site.preview("../a.html")).rejects.toMatchObject({ code: "missing" });
});
