import { describe, expect, test } from "vitest";
import { extractSinglePage } from "../../../../../plugin/import/legacy/index.ts";
import { extractAll, html, words } from "../sites.js";

const TOPICS = ["Apples", "Bees", "Cider", "Damsons", "Elder", "Figs", "Grafting", "Hedges"];
const file = (topic) => `${topic.toLowerCase()}.html`;
const link = (topic, text = topic) => `<a href="${file(topic)}">${text}</a>`;
const prose = (topic) =>
  `<p>${topic} have been part of the farm since the first trees went in behind the old barn.</p>` +
  `<p>Visitors who ask about ${topic} are shown round on Sundays, when the weather allows it.</p>`;
const CONTENTS = [
  prose,
  (topic) => `${prose(topic)}<table><tr><th>Year<th>Crop<tr><td>1998<td>${topic.length}0 kg</table>`,
  (topic) => `<p>${topic}: closed today.</p>`,
  (topic) =>
    `${prose(topic)}<h2>See also</h2><ul><li><a href="x.html">${topic} in winter</a><li><a href="y.html">Pests</a></ul>`,
  (topic) =>
    `<pre>plant ${topic}\n  water</pre>${prose(topic)}<p>Price list: <a href="${topic}.pdf">${topic}.pdf</a></p>`,
  (topic) =>
    `<ul>${[1, 2, 3, 4].map((n) => `<li><a href="${topic}${n}.html">${topic} part ${n}</a>`).join("")}</ul>`,
];
const menu = (current, between) =>
  TOPICS.map((each) => (each === current ? `<b>${each}</b>` : link(each))).join(between);
const step = (topic, by) => TOPICS.at((TOPICS.indexOf(topic) + by) % TOPICS.length);
const FOOT = `Hill Farm, Long Lane. Write to <a href="mailto:farm@example.org">the webmaster</a>.`;

const LAYOUTS = {
  "a table with a menu cell": (topic, content) =>
    `<table width=600><tr><td colspan=2><img src=logo.gif> <font size=5>Hill Farm</font></td></tr><tr><td width=120>${menu(topic, "<br>")}</td><td><h1>${topic}</h1>${content}</td></tr><tr><td colspan=2>${FOOT}</td></tr></table>`,
  "nested tables with a title row and a menu on the right": (topic, content) =>
    `<center><table><tr><td><table><tr><td colspan=2><h2>${topic}</h2></td></tr><tr><td><font face=Arial>${content}</font></td><td><img src=dot.gif width=1></td><td>Sections<br>${menu(topic, "<br>")}</td></tr></table></td></tr></table>${FOOT}</center>`,
  "image buttons": (topic, content) =>
    `<table><tr><td>${TOPICS.map((each) => link(each, `<img src="${each}${each === topic ? "_on" : ""}.gif">`)).join("<br>")}</td><td><font size=4><b>${topic}</b></font><br>${content}</td></tr></table>`,
  "no wrappers, with the menu under the headline": (topic, content) =>
    `<h1>${topic}</h1>[ ${menu(topic, " | ")} ]<hr>${content}<hr><address>${FOOT}</address>Last updated ${topic.length} May 1999`,
  "a banner heading and breadcrumbs": (topic, content) =>
    `<h1>Hill Farm</h1><p><a href="./">Start</a> &gt; <a href="crops.html">Crops</a> &gt; ${topic}</p><h2>${topic}</h2>${content}<p>&copy; 1999 Hill Farm</p>`,
  "bars that name the neighbours, in German": (topic, content) => {
    const bar = `<table><tr><td>${link(step(topic, -1), "Zurück")}<td><a href="./">Anfang</a><td>${link(step(topic, 1), "Weiter")}<tr><td>${step(topic, -1)}<td><td>${step(topic, 1)}</table>`;
    return `${bar}<hr><h1>${topic}</h1>${content}<hr>${bar}`;
  },
  "unnamed boxes with a sidebar of prose": (topic, content) =>
    `<div><div>Hill Farm, since 1921</div><div><div><h3>Opening hours</h3><p>Daily from nine until dusk.</p><ul><li>${menu(topic, "<li>")}</ul></div><div><h1>${topic}</h1>${content}</div></div><div>${FOOT}</div></div>`,
};

function siteOf(layout, topics, folder = "") {
  const contents = topics.map((topic, at) => CONTENTS[at % CONTENTS.length](folder + topic));
  return {
    files: Object.fromEntries(
      topics.map((topic, at) => [
        folder + file(topic),
        html(`Hill Farm - ${topic}`, layout(topic, contents[at])),
      ]),
    ),
    expected: Object.fromEntries(
      topics.map((topic, at) => [folder + file(topic), [topic, words(contents[at])]]),
    ),
  };
}

/** Previous and Next links stay, after the content. */
const PAGER = /<nav class="pager">.*<\/nav>$/;

async function taken(files) {
  const { pages } = await extractAll(files);
  return Object.fromEntries(
    Object.values(pages).map(({ source, node }) => [
      source,
      [node.title, words(node.body.replace(PAGER, ""))],
    ]),
  );
}

describe.each(Object.entries(LAYOUTS))("%s", (_, layout) => {
  test.each([2, 3, 8])("gives exactly the content of %i pages", async (count) => {
    const { files, expected } = siteOf(layout, TOPICS.slice(0, count));
    expect(await taken(files)).toEqual(expected);
  });

  test("loses nothing of a single page", async () => {
    const content = CONTENTS[3]("Bees") + CONTENTS[1]("Wasps");
    const { node } = await extractSinglePage(Buffer.from(html("Bees", layout("Bees", content))), {
      source: "a.html",
    });
    expect(words(node.body)).toContain(words(content));
    expect(words(node.body)).not.toContain("Damsons");
  });
});

test("one folder may hold several templates, and pages with none", async () => {
  const sites = Object.values(LAYOUTS).map((layout, at) =>
    siteOf(layout, TOPICS.slice(0, at ? 3 : 8), `t${at}-`),
  );
  const files = Object.assign(
    { "note.html": html("Note", prose("Notes")) },
    ...sites.map((site) => site.files),
  );
  const expected = Object.assign(
    { "note.html": ["Note", words(prose("Notes"))] },
    ...sites.map((site) => site.expected),
  );
  expect(await taken(files)).toEqual(expected);
});

test("copies and drafts of a page are not taken for a template", async () => {
  const long = TOPICS.map(prose).join("");
  const texts = {
    "a.html": long,
    "b.html": long,
    "c.html": `${long}<p>A new ending.</p>`,
    "d.html": `<p>A new start.</p>${long}`,
  };
  const result = await taken(
    Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, html("Farm", text)])),
  );
  for (const [name, text] of Object.entries(texts)) expect(result[name][1]).toBe(words(text));
});

test("generated reports keep their repeated headings, labels and table heads", async () => {
  const report = (n) =>
    `<h2>Summary</h2><p><b>Station:</b> number ${n}</p><table><tr><td>Day<td>Rain<tr><td>1<td>${n}.5<tr><td>2<td>0</table><h2>Remarks</h2><p>Gauge ${n} was emptied.</p>`;
  const files = Object.fromEntries(
    TOPICS.map((topic, n) => [file(topic), html(topic, `<p>${menu(topic, " | ")}</p>${report(n)}`)]),
  );
  const { pages } = await extractAll(files);
  expect(words(pages["cider.html"].node.body)).toBe(words(report(2)));
  expect(pages["cider.html"].node.body).toContain("<table>");
});

test("a gallery page keeps its photograph and loses its layout table", async () => {
  const layout = LAYOUTS["a table with a menu cell"];
  const { pages } = await extractAll(
    Object.fromEntries(
      TOPICS.map((topic) => [file(topic), html(topic, layout(topic, `<img src="${topic}.jpg">`))]),
    ),
  );
  expect(pages["bees.html"].node.body).toBe('<img src="/Bees.jpg">');
});

test.each([
  ["main", `<div>Hill Farm news and more</div><main>${prose("Figs")}</main>`],
  ["div#content", `<div id="top">Hill Farm</div><div id="content">${prose("Figs")}</div>`],
  [
    "Dreamweaver regions",
    `<p>Hill Farm<!-- #BeginEditable "menu" -->${menu("", " ")}<!-- #EndEditable --></p><div><!-- InstanceBeginEditable name="a" -->${prose("Figs")}<!-- InstanceEndEditable -->Come again</div>`,
  ],
  [
    "FrontPage borders",
    `<!--msnavigation--><table><tr><td>Hill Farm</td></tr><!--msnavigation--></table><table><tr><td>Side</td><!--msnavigation--><td>${prose("Figs")}<!--msnavigation--></td></tr></table>`,
  ],
])("content marked by %s", async (detail, body) => {
  const page = await extractSinglePage(Buffer.from(html("Figs", body)), { source: "a.html" });
  expect([page.method, page.detail, words(page.node.body)]).toEqual(["marked", detail, words(prose("Figs"))]);
});

const SOCIAL = ["title", "type", "url", "image"]
  .map((name) => `<meta property="og:${name}" content="x">`)
  .join("");

test("a list of links with social tags is not mistaken for an article", async () => {
  const list = `<ul><li>${menu("", "<li>").repeat(12)}</ul>`;
  const { node } = await extractSinglePage(
    Buffer.from(html("Index", `<main>${list}</main><div>${prose("Footers")}</div>`, SOCIAL)),
    { source: "a.html" },
  );
  expect(words(node.body)).toBe(words(list));
});

test("a section in the header, and footnotes made of links, are content", async () => {
  const body = `<div id="header"><h1>Figs</h1><h2>Name</h2><p>figs, a fruit</p></div><div id="content">${prose("Figs")}<aside class="footnote"><a href="https://example.org/">A source</a></aside></div>`;
  const { node } = await extractSinglePage(Buffer.from(html("Figs", body)), { source: "a.html" });
  expect(words(node.body)).toBe(`Name figs, a fruit ${words(prose("Figs"))} A source`);
});
