import { expect, test } from "vitest";
import { extractAll, html, prose } from "../sites.js";

test("a site whose index leads to a subfolder's opens on that page", async () => {
  const { pages } = await extractAll({
    "index.html": html("Moved", "", '<meta http-equiv="refresh" content="0; URL=en/index.html">'),
    "en/index.html": html("Welcome", prose("Guests")),
    "en/figs.html": html("Figs", prose("Figs")),
  });
  expect(pages["en/index.html"].node).toMatchObject({
    alias: "index",
    formerAliases: ["en", "en/index.html", "index.html"],
  });
});
