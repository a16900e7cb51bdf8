import { join } from "node:path";
import { expect, test } from "vitest";
import { LegacySite } from "../../../../../plugin/import/legacy/index.ts";
import { tempFolder } from "../../../../support/folders.ts";
import { allPages, bySource, html, words } from "../sites.js";

test("includes are read from inside the folder only, and never run", async () => {
  const parent = tempFolder({
    "outside.txt": "SECRET",
    "site/db.php": "SECRET",
    "site/.env": "SECRET",
    "site/code.inc": "<% SECRET %>",
    "site/parts/one.html": 'One <!--#include file="two.inc" -->',
    "site/parts/two.inc": 'two <!--#include file="one.html" -->',
    "site/a.shtml": html(
      "A",
      `<!--#include virtual="/parts/one.html" --> three <!--#exec cmd="id" -->${["../outside.txt", "db.php", ".env", "code.inc"].map((name) => `<!--#include file="${name}"-->`).join("")}`,
    ),
  });
  const pages = await allPages(await LegacySite.open(join(parent, "site")));
  expect(bySource(pages, ({ node }) => words(node.body))).toEqual({ "a.shtml": "One two three" });
  expect(pages["a.shtml"].notes).toHaveLength(6);
});
