import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { extractSinglePage, toExtractCommandOutput } from "../../../../../plugin/import/legacy/index.ts";
import { extractAll, html } from "../sites.js";

const extractOne = (text, options) =>
  extractSinglePage(Buffer.from(text), { source: "old_notes.html", ...options });
const meta = (pairs) => pairs.map(([name, content]) => `<meta name="${name}" content="${content}">`).join("");

test.each([
  ["Figs | Hill Farm", "<p>Text</p>", "Figs"],
  ["Hill Farm - Figs", "<h1>Figs</h1><p>Text</p>", "Figs"],
  ["Figs - a history", "<h1>Figs - a history</h1><p>Text</p>", "Figs - a history"],
  ["Untitled Document", "<h2>Figs</h2><p>Text</p>", "Figs"],
  ["", "<p>Text</p>", "old notes"],
  ["a &lt;b&gt; &amp; c", "<p>Text</p>", "a <b> & c"],
])("the title of %j", async (title, body, expected) => {
  expect((await extractOne(html(title, body))).node).toMatchObject({ title: expected, body: "<p>Text</p>" });
});

test("pages that all have one title are named by their headlines", async () => {
  const { pages } = await extractAll({
    "a.html": html("Farm", "<h2>Figs</h2>One"),
    "b.html": html("Farm", "<h2>Bees</h2>Two"),
  });
  expect(Object.values(pages).map(({ node }) => node.title)).toEqual(["Figs", "Bees"]);
});

test("Dublin Core beats meta tags, which beat Open Graph", async () => {
  const head = meta([
    ["dc:Title", "Figs"],
    ["DC.Creator", "Ann"],
    ["author", "Bob"],
    ["DC.Date.Created", "(SCHEME=ISO8601) 1995-11-22"],
    ["dcterms.modified", "2006-12-16T08:00+01:00"],
    ["DC.Subject", "fruit; trees"],
    ["KEYWORDS", "Fruit, jam"],
    ["og:description", "No"],
    ["description", "Yes"],
    ["og:locale", "en_GB"],
  ]);
  const page = await extractOne(html("Other", '<p>Text on <a rel="tag" href="t">drying</a></p>', head), {
    mtime: 0,
  });
  expect(page.datesFromFile).toBe(false);
  expect(toExtractCommandOutput(page)).toMatchObject({
    source: "old_notes.html",
    alias: "old_notes",
    title: "Figs",
    author: "Ann",
    created: "1995-11-22T00:00:00Z",
    modified: "2006-12-16T07:00:00Z",
    terms: { tags: ["fruit", "trees", "jam", "drying"] },
    description: "Yes",
    language: "en-GB",
  });
});

test("an ambiguous date is reported, and the file's is flagged", async () => {
  const page = await extractOne(html("A", "Text", meta([["DC.date", "03/04/2005"]])), { mtime: 86_400_000 });
  expect(page).toMatchObject({
    datesFromFile: true,
    node: { created: "1970-01-02T00:00:00Z" },
    notes: [{ code: "date" }],
  });
});

test("Word's lists become lists, and its markup goes", async () => {
  const item = (level, mark, text) =>
    `<p class=MsoListParagraph style='mso-list:l0 level${level} lfo1'><![if !supportLists]><span>${mark}<span>&nbsp;</span></span><![endif]>${text}<o:p></o:p></p>\n`;
  const body = `<div class=WordSection1><p class=MsoNormal style='margin:0'><span lang=EN style='font-family:Arial'>Buy <b>these</b></span></p><p class=MsoNormal><o:p>&nbsp;</o:p></p>${item(1, "1.", "Figs")}${item(2, "o", "Dried")}${item(1, "2.", "Jam")}</div>`;
  expect((await extractOne(html("List", body))).node.body).toBe(
    "<p>Buy <b>these</b></p><ol><li>Figs<ul><li>Dried</li></ul></li><li>Jam</li></ol>",
  );
});

test("active content is dropped and reported, and embedded things stay as links", async () => {
  const page = await extractOne(
    html(
      "A",
      '<p onclick="x()">Some text <a href="javascript:x()">here</a></p><script>x()</script><embed src="song.mid">',
    ),
  );
  expect(page.node.body).toBe('<p>Some text <a>here</a></p><a href="song.mid">song.mid</a>');
  expect(page.dropped).toEqual(expect.arrayContaining(["<script>", "onclick attribute"]));
});

test("anchors outlive the headline and the boilerplate", async () => {
  const page = await extractOne(
    html(
      "A",
      '<nav id="up"><a href="/">Home</a></nav><h1 id="a">A</h1><p>Long text. <a href="#up">Go up</a> now or later</p>',
    ),
  );
  expect(page.node.body).toMatch(/^<a id="up"><\/a><a id="a"><\/a><p>/);
});

test("fonts that are never closed, and self-closed XHTML, lose no text", async () => {
  expect((await extractOne(html("A", "<font size=2>x ".repeat(600)))).node.body).toBe(
    "x ".repeat(600).trim(),
  );
  const xhtml =
    '<?xml version="1.0"?><html><head><title>A</title><script src="x"/></head><body><p>Text</p></body></html>';
  expect((await extractOne(xhtml)).node.body).toBe("<p>Text</p>");
});

test("a selector wins, and is flagged where it matches nothing", async () => {
  const text = html("A", "<main>Long main text</main><table><tr><td class=x>Cell</td></tr></table>");
  expect((await extractOne(text, { selector: "td.x" })).node.body).toBe("Cell");
  expect(await extractOne(text, { selector: "#no" })).toMatchObject({
    method: "marked",
    notes: [{ code: "doubtful" }],
  });
  await expect(extractOne(text, { selector: "td[" })).rejects.toMatchObject({ code: "bad-selector" });
});

test("a transform gets well-formed XHTML, and its answer is filtered", async () => {
  const roots = [];
  const transform = async (xhtml) => {
    const parser = new SaxesParser({ xmlns: true });
    parser.on("opentag", (tag) => roots.push(`${tag.uri} ${tag.local}`));
    parser.write(xhtml).close();
    return html("Given", "<p onclick=x>Made</p>");
  };
  const page = await extractOne(
    `<html xmlns:o="urn:o"><title>A</title><p a"b=1>x&nbsp;<br><o:p>y<!-- a -- b --><script>a<b</script>`,
    { transform },
  );
  expect(roots[0]).toBe("http://www.w3.org/1999/xhtml html");
  expect(page).toMatchObject({ method: "transform", node: { title: "Given", body: "<p>Made</p>" } });
});

test("files from Drupal's static module keep their path, type and dates", async () => {
  const head = meta([
    ["drupal:nid", "7"],
    ["drupal:path", "news/figs"],
    ["drupal:type", "story"],
    ["dc:created", "1200000000"],
  ]);
  const { pages } = await extractAll({
    "7.html": `<?xml version="1.0"?>${html("Figs", '<h1>Figs</h1><div id="content"><p>Text</p></div>', head)}`,
    "b.html": html("B", 'Read all about <a href="/node/7">figs</a>'),
  });
  expect(pages["7.html"].node).toMatchObject({
    alias: "news/figs",
    type: "story",
    created: "2008-01-10T21:20:00Z",
    body: "<p>Text</p>",
  });
  expect(pages["b.html"].node.body).toContain('href="/news/figs"');
});

test.each([
  [`href="javascript:window.open('big.htm','w','width=9')"`, 'href="/big"'],
  [`href="#" onClick='MM_openBrWindow("BIG.HTM#top"); return false'`, 'href="/big#top"'],
  [`href="#" onclick="swap('big.htm')"`, 'href="#"'],
  [`href="#end" onclick="popup('big.htm')"`, 'href="#end"'],
])("a link with %s gets %s", async (before, after) => {
  const { pages } = await extractAll({
    "a.html": html("Show", `<p>See the <a ${before}>winner</a> of the show.</p>`),
    "big.htm": html("Winner", "<p>A marrow.</p>"),
  });
  expect(pages["a.html"].node.body).toContain(`<a ${after}>winner</a>`);
});

test("the words of marquees and layers do not run together", async () => {
  const { node } = await extractOne(html("Sale", "<p>Figs<marquee>today</marquee><layer>only</layer></p>"));
  expect(node.body).toMatch(/Figs\s+today\s+only/);
});
