import { expect, test } from "vitest";
import { extractSinglePage } from "../../../../plugin/import/legacy/index.ts";
import { extractAll, html, prose, words } from "./sites.js";

const CONTENTS = {
  History: "The club was started by six railwaymen.<br><br>The hut was created by volunteers.",
  Rules: "<ol><li>No litter.<li>Close all gates.</ol><p>Last revised at the meeting of 1997.",
  Links: ["Times", "Agency", "Weather"]
    .map((name) => `<a href="http://${name}.example/">${name}</a>`)
    .join("<br>"),
  Contact: "<table><tr><td>Secretary<td>Fred Hall<tr><td>Treasurer<td>Ann Lee</table>",
  Lakes: prose("Carp"),
};
const NAMES = Object.keys(CONTENTS);
const menu = (current, between) =>
  NAMES.map((name) => (name === current ? `<b>${name}</b>` : `<a href="${name}.htm">${name}</a>`)).join(
    between,
  );
const extractOne = async (text) => (await extractSinglePage(Buffer.from(text), { source: "a.html" })).node;

const LAYOUTS = {
  "one title for all, headlines in large type, and a counter by the menu": (name, content, at) =>
    html(
      "Riverside AC",
      `<table><tr><td colspan=3><img src=logo.gif>Tight lines!<tr><td>${menu(name, "<br>")}<p>You are visitor ${at}07<p>Best viewed in Netscape
       <td><img src=dot.gif width=10><td><font size=5><b>${name}</b></font><p>${content}</table>`,
    ),
  "a signature with each page's own date": (name, content, at) =>
    html(
      name,
      `${menu(name, " - ")}<hr><h2>${name}</h2>${content}<p><a href="index.htm">Back to the home page</a><hr><address>Fred Hall / revised March ${at + 1}, 1999</address>`,
    ),
  "a long copyright that differs from page to page": (name, content, at) =>
    html(
      name,
      `${menu(name, " | ")}<div><h1>${name}</h1>${content}</div><div>Copyright © 199${at} ${`The ${name} Committee, and its heirs. `.repeat(9)}</div>`,
    ),
};

test.each(Object.entries(LAYOUTS))("%s", async (_, layout) => {
  const files = NAMES.map((name, at) => [`${name}.htm`, layout(name, CONTENTS[name], at)]);
  const { pages } = await extractAll(Object.fromEntries(files));
  for (const name of NAMES) {
    const { title, body } = pages[`${name}.htm`].node;
    expect([title, words(body), body.includes("<img")]).toEqual([name, words(CONTENTS[name]), false]);
  }
});

test("a frameset becomes one page, and a frame that several framesets show stays its own", async () => {
  const { pages } = await extractAll({
    "index.htm": `<frameset rows="60,*"><frame src="top.htm"><frameset cols="150,*,150"><frame src="nav.htm"><frame src="Lakes.htm"><frame src="news.htm"></frameset></frameset>`,
    "boat.htm": `<frameset rows="30%,*,20%"><frame src="facts.htm"><frame src="log.htm"><frame src="news.htm"></frameset>`,
    "top.htm": html("Top", "<h1>Riverside AC</h1>"),
    "nav.htm": html("Menu", menu("", "<br>")),
    "news.htm": html("News", prose("Pike")),
    "Lakes.htm": html("Lakes", prose("Carp")),
    "facts.htm": html("Her size", `${prose("Oars")}<p><img src="gone.gif"></p>`),
    "log.htm": html("Her log", "<p>We launched her in May.</p>"),
  });
  expect(Object.keys(pages)).toEqual(["Lakes.htm", "log.htm", "news.htm"]);
  expect(pages["Lakes.htm"].node.formerAliases).toEqual(
    expect.arrayContaining(["index.htm", "nav.htm", "top.htm"]),
  );
  const { node, brokenLinks } = pages["log.htm"];
  expect(node.body).toMatch(
    /^<p><a href="\/news">News<\/a><\/p><div><h2>Her size<\/h2><p>Oars 1.*<hr><p>We launched/,
  );
  expect([node.formerAliases.includes("facts.htm"), brokenLinks]).toEqual([true, ["gone.gif"]]);
});

test("an iframe's content takes the iframe's place, and a thumbnail that leads to it stays", async () => {
  const { pages } = await extractAll({
    "index.htm": html(
      "Works",
      '<p><a href="one.htm"><img src="t.gif"></a></p><iframe src="one.htm"></iframe>',
    ),
    "one.htm": html("One", "<p>Oil on wood</p>"),
    "t.gif": "GIF",
  });
  expect(pages["index.htm"].node.body).toMatch(
    /<a href="\/one"><img[^>]*><\/a>.*<p>Oil on wood<\/p><\/div>$/,
  );
});

test("a full link to the domain in CNAME stays on the site", async () => {
  const { pages } = await extractAll({
    CNAME: "pond.example\r\n",
    "index.htm": html(
      "Pond",
      `${prose("Frogs")}<p>See <a href="http://www.pond.example/newts.htm">the newts</a> too.</p>`,
    ),
    "newts.htm": html("Newts", prose("Newts")),
  });
  expect(pages["index.htm"].node.body).toContain('<a href="/newts">');
});

test("a shared header echoes the page's title, and conditions are reported", async () => {
  const { pages } = await extractAll({
    "head.inc": '<html><head><title><!--#echo var="t" --></title></head><body>',
    "a.shtml":
      '<!--#set var="t" value="Rod &amp; <line>" --><!--#include file="head.inc" --><p>One<!--#if expr="$x" --> two<!--#endif -->',
  });
  const [node, notes] = [{ title: "Rod & <line>", body: "<p>One two</p>" }, [{ code: "condition" }]];
  expect(pages["a.shtml"]).toMatchObject({ node, notes });
});

test("Word's document properties give the author and dates", async () => {
  const head = `<!--[if gte mso 9]><xml><o:Author>Hall &amp; Lee</o:Author><o:Created>2001-03-04T10:00:00Z</o:Created></xml><![endif]-->`;
  const node = await extractOne(html("Minutes", "<p class=MsoNormal>All present.</p>", head));
  expect(node).toMatchObject({ author: "Hall & Lee", created: "2001-03-04T10:00:00Z" });
});

test("bars that are repeated at each section go", async () => {
  const bar = '<div><p>Next: <a href="b.html">Pike</a>, Up: <a href="c.html">Fish</a></p></div>';
  const node = await extractOne(html("Fish", `${bar}${prose("Carp")}${bar}${prose("Tench")}`));
  expect(words(node.body)).toBe(words(prose("Carp") + prose("Tench")));
});

test("a single page of contents keeps its list", async () => {
  const list = `<div><ul><li>${menu("", "<li>").repeat(6)}</ul></div>`;
  const node = await extractOne(
    html(
      "Guide",
      `<div><div><h1>Guide</h1><p>Written for new members of the club.</p><p>Ask for a printed one at the hut.</p></div>${list}</div>`,
    ),
  );
  expect(words(node.body)).toContain(words(list));
});

test("a blog without social tags loses its comments, and a manual with many scripts loses nothing", async () => {
  const links = NAMES.map((name) => `<li><a href="/${name}/">${name}</a>`).join("");
  const post = `<nav><ul>${links.repeat(4)}</ul></nav><article>${prose("Carp")}</article><div id="comments"><p>A fine piece, and I could not agree more with it.</p><form></form></div>`;
  expect(words((await extractOne(html("Carp", post))).body)).toBe(words(prose("Carp")));
  const manual = `<div>${prose("Carp")}</div><h2>Sizes</h2><table><tr><th>Kind<tr><td>Mirror</table>`;
  const scripts = '<script src="js/a.js"></script>'.repeat(30);
  expect(words((await extractOne(html("Fish", manual, scripts))).body)).toBe(words(manual));
});

test("a short last section stays, though it has the site's bar of links in it", async () => {
  const bar = `<table><tr>${["Up", "Top", "Contents", "Index", "Home"].map((name) => `<td><a href="${name}.htm">${name}</a>`).join("")}</table>`;
  const last = (name) => `<h2>More on ${name}</h2><p>${`Read ${name} again. `.repeat(6)}</p>`;
  const page = (name) => html(name, `<div>${bar}${prose(name)}</div><div>${bar}${last(name)}</div>`);
  const { pages } = await extractAll(Object.fromEntries(NAMES.map((name) => [`${name}.htm`, page(name)])));
  expect(words(pages["Rules.htm"].node.body)).toBe(words(prose("Rules") + last("Rules")));
});

test("a list of a page's own sections stays, though every page has the same sections", async () => {
  const sections = ["Soil", "Pruning", "Pests"];
  const page = (name) =>
    html(
      name,
      `${menu(name, " | ")}<h1>${name}</h1><ul>${sections.map((each) => `<li><a href="#${each}">${each}</a>`).join("")}</ul>
       ${sections.map((each) => `<h2><a name="${each}">${each}</a></h2>${prose(name + each)}`).join("")}`,
    );
  const { pages } = await extractAll(Object.fromEntries(NAMES.map((name) => [`${name}.htm`, page(name)])));
  expect(words(pages["Lakes.htm"].node.body)).toMatch(/^Soil Pruning Pests Soil LakesSoil 1 /);
});

test("the site's name at the start of each headline is left out of the title", async () => {
  const page = (name) => html(`Our pages -- ${name}`, `<h1>Angling Club: ${name}</h1>${prose(name)}`);
  const { pages } = await extractAll(Object.fromEntries(NAMES.map((name) => [`${name}.htm`, page(name)])));
  expect(NAMES.map((name) => pages[`${name}.htm`].node.title)).toEqual(NAMES);
});

test("text from a dark page can be read without that page's background", async () => {
  const { body } = await extractOne(`<title>Stars</title><body bgcolor=black text="#FFFFFF">${prose("Stars")}
    <p><font color=yellow>Sun</font> <span style="color: #fff">Moon</span> <font color="#CC0000">Mars</font>
    <table bgcolor="#000080"><tr><th>Vega<th><font color=white>Deneb</font></table>`);
  expect(body).toContain('<font>Sun</font> <span>Moon</span> <font color="#CC0000">Mars</font>');
  expect(body).toContain('<table bgcolor="#000080" style="color: white;">');
  expect(body).toContain('<font color="white">Deneb</font>');
});
