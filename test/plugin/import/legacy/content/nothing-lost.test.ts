import { expect, test } from "vitest";
import { bySource, extractAll, html, plainPages, prose, words } from "../sites.js";
import { MORE_TABLE_LAYOUTS, tableSite } from "../table-layouts.js";

const ENGINE = '<meta property="og:site_name" content="Pond Diary">'.repeat(5);
const COMMENTS = `<div id="comments"><ol><li class="comment"><p>Ours hide under the slate all day.</p></ol>
  <div id="respond"><h3>Leave a reply</h3></div></div>`;

/** A post with comments, beside one without. Both have a menu of `links` entries. */
async function postWithComments(head, links) {
  const menu = Array.from({ length: links }, (_, at) => `<a href="index.html">Pond ${at}</a>`).join(" ");
  const page = (title, comments = "") =>
    html(
      `${title} | Pond Diary`,
      `<div class="menu">${menu}</div>
       <div class="main-content"><div class="post"><h1>${title}</h1><div class="content">${prose(title)}</div></div>${comments}</div>`,
      head,
    );
  const { pages } = await extractAll({
    "index.html": page("Dredging"),
    "newts.html": page("Newts", COMMENTS),
  });
  return pages["newts.html"];
}

test.each([
  ["a plain site", "", 1],
  ["a blog engine's site", ENGINE, 14],
])("readers' comments stay on %s, without their form", async (_, head, links) => {
  const { node, notes } = await postWithComments(head, links);
  expect(words(node.body)).toBe(`${words(prose("Newts"))} Ours hide under the slate all day.`);
  expect(notes).toEqual([]);
});

test("a lone article's comments are left out with a flag", async () => {
  const { notes } = await postWithComments(ENGINE, 1);
  expect(notes).toMatchObject([
    { code: "doubtful", message: expect.stringContaining("comments were left out") },
  ]);
});

test("FrontPage's list of a page's children stays, and its other bars do not", async () => {
  const bar = (type, links) =>
    `<!--webbot bot="Navigation" S-Type="${type}" startspan -->${links}<!--webbot bot="Navigation" endspan -->`;
  const cell = `<h2>Contents</h2><p>${bar("children", '<a href="sails.htm">Sails</a>')}</p><p>${bar("top", '<a href="index.htm">Start</a>')}</p>`;
  const body = `<table><tr><!--msnavigation--><td>${cell}${prose("Kites")}<!--msnavigation--></td></tr></table>`;
  const { pages } = await extractAll({
    "index.htm": html("Kite Club", body),
    "sails.htm": html("Sails", prose("Sails")),
  });
  expect(pages["index.htm"].node.body).toContain('<h2>Contents</h2><p><a href="/sails">Sails</a></p>');
  expect(pages["index.htm"].node.body).not.toContain("Start");
});

test("a page's own sentence that is left out is flagged, and one that all pages have is reported once", async () => {
  const everywhere = "We meet on the first Monday of each month in the old hall.";
  const page = (topic, aside = "") =>
    html(topic, `<aside><h2>Meetings</h2><p>${everywhere}</p>${aside}</aside><main>${prose(topic)}</main>`);
  const aside = "<p>The plum harvest has been put off until the rain stops.</p>";
  const topics = ["Figs", "Pears", "Quinces", "Medlars"];
  const { pages, site } = await extractAll({
    ...Object.fromEntries(topics.map((topic) => [`${topic}.html`, page(topic)])),
    "plums.html": page("Plums", aside),
  });
  const flags = Object.values(pages).flatMap(({ notes }) => notes);
  expect(flags).toMatchObject([
    {
      item: "plums.html",
      code: "doubtful",
      message: expect.stringMatching(/^11 words .* "The plum harvest/),
    },
  ]);
  expect((await site.profile()).notes.map(({ message }) => message)).toEqual([
    expect.stringContaining(everywhere),
  ]);
});

test.each([
  [
    "a bold first line",
    Object.fromEntries(
      Object.entries({ "index.htm": "Welcome", "k01.htm": "Bowline", "k02.htm": "Clove hitch" }).map(
        ([name, line]) => [
          name,
          html("Knot School", `<div align="center"><strong>${line}</strong></div>${prose(line)}`),
        ],
      ),
    ),
    ["Welcome", "Bowline", "Clove hitch"],
  ],
  [
    "the links that lead to them",
    {
      "index.htm": html(
        "Knot School",
        `${prose("Knots")}<a href="k01.htm">Bowline</a> <a href="k02.htm">Clove hitch</a>`,
      ),
      "k01.htm": html("Knot School", prose("Loops")),
      "k02.htm": html("Knot School", prose("Hitches")),
    },
    ["Home", "Bowline", "Clove hitch"],
  ],
  [
    "their numbers",
    Object.fromEntries(
      ["quest1", "quest2", "maps", "rules", "dice"].map((name) => [
        `${name}.htm`,
        html(/\d/.test(name) ? "The Quest" : `Our ${name}`, prose(name)),
      ]),
    ),
    ["Our dice", "Our maps", "The Quest (1)", "The Quest (2)", "Our rules"],
  ],
])("pages that share a title get their own from %s", async (_, files, titles) => {
  const { pages } = await extractAll(files);
  expect(Object.values(bySource(pages, ({ node }) => node.title))).toEqual(titles);
});

test.each([
  "a row for each button, beside one tall cell",
  "a floating menu, and tables that are never closed",
  "a note under the club's news",
])("a layout with %s loses its menu, and none of its content", async (name) => {
  const { files, truths } = tableSite(MORE_TABLE_LAYOUTS[name]);
  const { pages } = await extractAll(files);
  for (const [source, parts] of Object.entries(truths)) {
    const text = words(pages[source].node.body);
    for (const part of parts) expect(text).toContain(words(part));
    expect(text).not.toContain("Regatta Moorings");
  }
});

test("a page keeps the picture above its main element, and its own text in a box named like clutter", async () => {
  const menu = Array.from({ length: 12 }, (_, at) => `<a href="Newts.html">Pond ${at}</a>`);
  const page = (name) =>
    html(
      name,
      `<nav>${menu.join(" ")}</nav><div><img src="${name}.jpg"></div>
      <main><div class="newsletter">All about ${name}, four times a year.</div><div>${prose(name)}</div>
      <div class="newsletter">Sign up now.</div><p>The end of ${name}.</p></main>`,
      ENGINE,
    );
  const names = ["Newts", "Frogs", "Toads"];
  const { pages } = await extractAll(Object.fromEntries(names.map((name) => [`${name}.html`, page(name)])));
  const { body } = pages["Toads.html"].node;
  expect(body).toMatch(/^<div><img src="[^"]*Toads.jpg">/);
  expect(words(body)).toBe(`All about Toads, four times a year. ${words(prose("Toads"))} The end of Toads.`);
});

test("what a drawing program's stylesheet made bold stays so", async () => {
  const { pages } = await extractAll({
    "a.htm": html(
      "Report",
      `<div class="big" style="position:absolute;left:0;top:0">Item one<p class="text">Nothing was decided.</p></div>`,
      '<link rel="stylesheet" href="text.css">',
    ),
    "text.css": ".big {font-weight:bold}\n.text {font-weight:normal}",
  });
  expect(pages["a.htm"].node.body.match(/<strong>.*?<\/strong>/g)).toEqual(["<strong>Item one</strong>"]);
});

test("a stacked cell gets the nearest heading above it, and a key keeps its colours readable", async () => {
  const text = "the long green skiff with the patched sail";
  const key = ["tan", "gray", "pink"].map((colour) => `<tr><td bgcolor="${colour}">${colour}`).join("");
  const { pages } = await extractAll({
    "a.htm": html(
      "Boats",
      `<table><tr><th>Hull<th>Mast<th>Sail<tr>${`<td>${text}`.repeat(3)}
      <tr><th colspan="2">Crew<th>Cook<tr>${`<td>${text}`.repeat(3)}</table><table>${key}</table>`,
    ),
  });
  const values = (name) =>
    [...pages["a.htm"].node.body.matchAll(new RegExp(`${name}="(.*?)"`, "g"))].map(([, value]) => value);
  expect(values("data-label")).toEqual(["Hull", "Mast", "Sail", "Crew", "Crew", "Cook"]);
  expect(values("bgcolor")).toEqual(["tan", "#e4e4e4", "pink"]);
});

test("what two versions of a page share is no template", async () => {
  const album = (more) => html("Album", `<p>The farm in 1955</p><p><img src="farm.jpg"></p><p>${more}</p>`);
  const { pages } = await extractAll({
    ...plainPages(["a.htm", "b.htm", "c.htm"]),
    "album.htm": album("More to come"),
    "old/album.htm": album("Not ready"),
  });
  expect(words(pages["album.htm"].node.body)).toBe("The farm in 1955 More to come");
});
