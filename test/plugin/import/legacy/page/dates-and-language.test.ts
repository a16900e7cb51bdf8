import { expect, test } from "vitest";
import { extractSinglePage } from "../../../../../plugin/import/legacy/index.ts";
import { bySource, extractAll, html, prose } from "../sites.js";

async function daysOf(source, markup, lang = "en") {
  const text = `<html lang="${lang}"><body><main>${markup}${prose("Figs")}</main></body></html>`;
  const { node, datesFromFile } = await extractSinglePage(Buffer.from(text), { source, mtime: 0 });
  return datesFromFile
    ? "file"
    : [...new Set([node.created, node.modified])].map((date) => date.slice(0, 10)).join(" ");
}

test.each([
  ["a.html", "<p><b>Posted on</b> August 12, 2013</p>", "en", "2013-08-12"],
  [
    "a.html",
    '<time class="published" datetime="2015-01-14T10:00:00Z">Jan</time><p>Last updated: 2 March 2016</p>',
    "en",
    "2015-01-14 2016-03-02",
  ],
  ["a.html", "<p>Zuletzt geändert am 3. März 2004</p>", "de", "2004-03-03"],
  ["a.html", '<p class="date">le 1er août 2001</p>', "fr", "2001-08-01"],
  ["a.html", "<p>5 listopada 2005</p>", "pl", "2005-11-05"],
  ["a.html", "<p>5. listopada 2005</p>", "hr", "2005-10-05"],
  ["2007/09/22/a.html", "", "en", "2007-09-22"],
  ["news/2007-09-22-a.html", '<div id="comments"><p>Posted 1 May 2009</p></div>', "en", "2007-09-22"],
  ["a.html", "<p>Posted 1 May 2009</p><p>Posted 2 May 2009</p>", "en", "file"],
  ["tags/ice.html", '<h2><a href="../thaw.html">Thaw</a></h2><p>Posted 1 May 2009</p>', "en", "file"],
  ["thaw/index.html", '<h2><a href="/thaw/">Thaw</a></h2><p>Posted 1 May 2009</p>', "en", "2009-05-01"],
  ["a.html", "<p>The club met on 1 May 2009 at the inn.</p>", "en", "file"],
  ["a.html", "<p>Updated 03/04/2005</p>", "en", "file"],
  ["photos/20071399.html", "", "en", "file"],
])("%s with %s in %s is dated %s", async (source, markup, lang, expected) => {
  expect(await daysOf(source, markup, lang)).toBe(expected);
});

test("an undeclared language is detected, and short pages follow their site", async () => {
  const german =
    "<p>Wir treffen uns jeden zweiten Freitag im Vereinsheim und planen dort die nächsten Ausfahrten. Gäste sind immer herzlich willkommen, auch wenn sie noch keinen eigenen Wohnwagen haben. Im Sommer fahren wir gemeinsam in den Schwarzwald.</p>";
  const english =
    "<p>Our club meets every second Friday, and visitors from abroad are always welcome to join us for the evening. In the summer we drive to the mountains together, where we have been staying with the same family for more than twenty years. If you would like to come along, please write to our secretary, who will tell you what to bring and where to park. There is no charge for the first visit, and children are looked after while their parents are out walking. We hope to see you there before the weather turns cold again.</p>";
  const { pages } = await extractAll({
    ...Object.fromEntries([..."abcd"].map((name) => [`${name}.htm`, html(name, german)])),
    "short.htm": html("Fotos", "<p>Fotos</p>"),
    "guests.htm": html("Guests", english),
    "declared.htm": `<html lang="fr"><body>${german}</body></html>`,
  });
  const expected = { "a.htm": "de", "short.htm": "de", "guests.htm": "en", "declared.htm": "fr" };
  expect(bySource(pages, ({ node }) => node.language)).toMatchObject(expected);
});
