import { expect, test } from "vitest";
import { extractSinglePage } from "../../../../../plugin/import/legacy/index.ts";
import { extractAll, html, prose, words } from "../sites.js";

const read = (body, head = "") =>
  extractSinglePage(Buffer.from(html("Title", body, head)), { source: "a.html" });
const bodyOf = async (...markup) => (await read(...markup)).node.body;
const flags = ({ notes }) => notes.filter(({ code }) => code === "doubtful").map(({ message }) => message);

test("a layout table becomes blocks whose prose can wrap, and a grid of data stays", async () => {
  const inner =
    "<table><tr><td nowrap>The long green skiff with the patched sail</td><td>Two oars</td></tr></table>";
  const body =
    await bodyOf(`<table width="640"><tr><th colspan="2">Boats</th></tr><tr><td colspan="2">${prose("Oars")}</td></tr>
    <tr><td nowrap>Our trips in the order we made them</td><td>${inner}</td></tr></table>`);
  expect(body).not.toMatch(/nowrap|width=/);
  expect([body.match(/<table/g).length, body.indexOf("<table") > body.indexOf("Our trips")]).toEqual([
    1,
    true,
  ]);
  const rows = ["Figs", "Oaks", "Elms"].map((name) => `<tr><td>${name}</td><td>${prose(name)}</td></tr>`);
  expect(await bodyOf(`${prose("Trees")}<table>${rows.join("")}</table>`)).toContain("<td>Oaks</td>");
});

test("a row of thumbnails becomes a gallery, and a table of picture bullets a list", async () => {
  const cells = '<td><a href="t.png"><img src="t.png" alt="shot"></a></td>'.repeat(40);
  const gallery = await bodyOf(`${prose("Shots")}<table><tr>${cells}</tr></table>`);
  expect([gallery.includes('<div class="thumbnails">'), gallery.match(/<img/g).length]).toEqual([true, 40]);
  expect(await bodyOf(`<table><tr>${cells}</tr></table>`)).toMatch(/^<div class="thumbnails">/);
  const item = (text) => `<tr><td><img src="blubul1a.gif" width="15"></td><td>${text}</td></tr>`;
  expect(await bodyOf(`${prose("Lists")}<table>${item("One")}${item("Two")}</table>`)).toContain(
    "<ul><li>One</li><li>Two</li></ul>",
  );
});

test("positioned blocks come in reading order, without the picture behind them", async () => {
  const { node, dropped } = await read(
    `<div style="position:relative;height:900px"><img src="panel.png" alt="" style="position:absolute;left:0;top:0">
    <div style="position:absolute;left:20px;top:200px">${prose("Third")}</div><div id="side">${prose("Second")}</div>
    <img src="photo.jpg" alt="" style="position:absolute;left:20px;top:700px;width:90px;height:90px">
    <div style="position:absolute;left:20px;top:23px">${prose("First")}</div></div>`,
    "<style>#side { position: absolute; left: 300px; top: 20px }</style>",
  );
  expect(node.body.match(/(?:First|Second|Third)(?= 1 have)|\w+\.(?:png|jpg)/g)).toEqual([
    "First",
    "Second",
    "Third",
    "photo.jpg",
  ]);
  expect(node.body).not.toMatch(/position|top:/);
  expect(dropped).toContain("a picture behind the text");
});

test("what lies on a panel stays together, so columns are not mixed", async () => {
  const at = (left, top, text, size = "") =>
    `<div style="position:absolute;left:${left}px;top:${top}px;${size}">${text}</div>`;
  const panels = [0, 300].map((left) => at(left, 0, "", "width:280px;height:400px")).join("");
  const body = await bodyOf(
    panels + at(310, 10, "Three") + at(10, 10, "One") + at(310, 90, "Four") + at(10, 90, "Two"),
  );
  expect(words(body)).toBe("One Two Three Four");
  const cover = at(0, 0, "", "background:url('cover.jpg') 0 0 no-repeat;width:90px;height:90px");
  expect(await bodyOf(cover + at(0, 200, prose("Books")))).toContain('src="cover.jpg"');
});

test("lines that are each positioned are joined with spaces", async () => {
  const line = (top, text) => `<span class="line" style="top: ${top}px">${text}</span>`;
  const lines =
    line(15, "and the second.") +
    line(0, "The first line is long enough to have been wrapped by the program");
  expect(words(await bodyOf(`<div style="position:absolute;left:9px;top:9px">${lines}</div>`))).toMatch(
    /^The first .* program and the second\.$/,
  );
});

const placed = (left, top, content, size = "") =>
  `<div style="position:absolute;left:${left}px;top:${top}px;${size}">${content}</div>`;
const tableOf = (rows, attributes = "") =>
  `<table ${attributes}>${rows.map((row) => `<tr><td>${row.join("<td>")}`).join("")}</table>`;
/** The words of a body, with each picture's name in its place. */
const wordsAndPictures = (body) => words(body.replace(/<img[^>]* src="([^"]*)"[^>]*>/g, " $1 "));
const NAMES = ["Ann", "Bob", "Cy"];

test.each([
  ["above", 0, 40],
  ["below", 110, 0],
])("positioned names stay with the portraits that they stood %s", async (_, nameTop, pictureTop) => {
  const blocks = NAMES.map(
    (name, at) =>
      placed(200 * at, nameTop + at, name) +
      placed(200 * at + 5, pictureTop, `<img src="${name}.jpg">`, "width:90px;height:100px"),
  );
  const body = await bodyOf(placed(0, 300, prose("Members")) + blocks.join(""));
  const pairs = NAMES.map((name) => (nameTop ? `${name}.jpg ${name}` : `${name} ${name}.jpg`));
  expect(wordsAndPictures(body)).toBe(`${pairs.join(" ")} ${words(prose("Members"))}`);
  expect(body).toMatch(/^<div class="thumbnails">/);
});

test("in a table, captions stay with their pictures and headings with their columns", async () => {
  const album = await bodyOf(tableOf([NAMES.map((name) => `<img src="${name}.jpg">`), NAMES]));
  expect([wordsAndPictures(album), album.includes("<table")]).toEqual([
    "Ann.jpg Ann Bob.jpg Bob Cy.jpg Cy",
    false,
  ]);
  const lists = ["<ul><li>Mere<li>Creek</ul>", "<ul><li>Skiff<li>Punt</ul>"];
  const body = await bodyOf(tableOf([[prose("Oars")], ["Trips", "Boats"], ['<img src="rule.gif">'], lists]));
  expect(words(body)).toMatch(/Trips Mere Creek Boats Skiff Punt$/);
  expect(body).toContain('class="side-by-side"');
});

test("columns of parallel lines become rows, unless they are one list of links", async () => {
  const lines = (make) => [1, 2, 3, 4, 5].map(make).join("<br>");
  const crew = tableOf([[lines((n) => `Rower ${n}`), `<font>${lines((n) => `Seat ${n}`)}<br></font>`]]);
  expect(await bodyOf(crew)).toContain("<tr><td>Rower 2</td><td>Seat 2</td></tr>");
  const links = (name) => lines((n) => `<a href="http://${name}.example/${n}">${name} ${n}</a>`);
  const body = await bodyOf(prose("Links") + tableOf([[links("Oar"), links("Sail")]]) + prose("More"));
  expect(words(body)).toContain("Oar 5 Sail 1");
});

test("a table of text or pictures that is too wide for a phone stacks, and one of figures does not", async () => {
  const heads = ["<b>Boat</b>", "<b>Story</b>"];
  const story = "She was built in the shed over two long winters";
  const rows = NAMES.map((name) => [`<img src="${name}.jpg" width="320">`, story]);
  const body = await bodyOf(tableOf([heads, ...rows]));
  expect(body).toMatch(/^<table class="stacked"><tbody><tr class="column-heads">/);
  expect(body.split(`<td data-label="Story">${story}`)).toHaveLength(4);
  const figures = NAMES.map((name) => [name, ...Array(9).fill("1234")]);
  const narrow = NAMES.map((name) => [name, story]);
  expect(await bodyOf(tableOf(figures) + tableOf(narrow))).not.toContain("stacked");
});

test("what needed the old stylesheet or script is mended", async () => {
  const { node, dropped } = await read(`<div><b>Credits:</b> <span id="credits"></span></div><p>You need:</p>
    <div><img src="a.jpg" width="120" height="90">A calm day on the mere<br><br><br><br>
    <font size="1" color="red">Write</font> <a href="mailto:a@example.org"><i class="fa fa-envelope"></i></a></div>`);
  expect([words(node.body), dropped]).toEqual([
    "You need: A calm day on the mere Write ✉",
    ["labels without a value"],
  ]);
  expect(node.body).toMatch(
    /class="before-text alignleft">A calm day on the mere<br><br>\s*<font color="red">/,
  );
});

test("a form's column headings and its hidden reply go with it", async () => {
  const grid = tableOf([["Name", "Age"], ...Array(3).fill(["<input>", "<input>"])]);
  const page =
    await read(`${prose("Crews")}<form id="Comments" action="a.cgi"><h2>Join</h2><b>Your crew</b>${grid}</form>
    <div id="thanks" style="display: none">Thank you</div>`);
  expect([words(page.node.body), flags(page).length]).toEqual([`${words(prose("Crews"))} Join`, 1]);
});

test("a form goes whole and is flagged, but the prose inside one stays", async () => {
  const fields = '<label>Name <input name="n"></label> Jars <select><option>1</select> <input type="submit">';
  const order = await read(`${prose("Jams")}<form action="https://forms.example/send">${fields}</form>`);
  expect([order.node.body, flags(order)]).toEqual([
    prose("Jams"),
    [expect.stringContaining("its form was left out")],
  ]);
  expect(words(await bodyOf(`<form action="a.aspx">${prose("Jams")}<div>${fields}</div></form>`))).toBe(
    words(prose("Jams")),
  );
  expect(await bodyOf(`${prose("Jams")}<form action="mailto:jam@example.org">${fields}</form>`)).toContain(
    'href="mailto:jam@example.org"',
  );
});

test("lazy pictures are shown, each once", async () => {
  const blank = 'src="data:image/gif;base64,R0lGOD"';
  const body =
    await bodyOf(`${prose("Sheds")}<p><img ${blank} data-src="a.png"> <img data-src="b.png" data-srcset="b2.png 2x, http://old.example/b3.png 3x">
    <img ${blank} data-lazy-src="c.png"><noscript><img src="c.png"></noscript> <img ${blank}><noscript><img src="d.png"></noscript> End.</p>`);
  expect(body.match(/ src(?:set)?="[^"]*"/g).join("")).toBe(
    ' src="a.png" src="b.png" srcset="b2.png 2x" src="c.png" src="d.png"',
  );
});

test("a stray </table> does not cut a FrontPage page short", async () => {
  const content = `${prose("Kites")}<table><table><tr><td>One point</td></tr></table></table><p>The last paragraph.</p>`;
  const body = await bodyOf(
    `<!--msnavigation--><table><tr><!--msnavigation--><td valign="top">${content}<!--msnavigation--></td></tr><!--msnavigation--></table>`,
  );
  expect(words(body)).toMatch(/^Kites 1 .* One point The last paragraph\.$/);
});

test("a page made of iframes shows their content, and a script's thumbnails lead to their pages", async () => {
  const { pages } = await extractAll({
    "index.htm": html("Album", '<iframe src="one.htm"></iframe><iframe src="strip.htm"></iframe>'),
    "one.htm": html("First shot", prose("Frames")),
    "strip.htm": html("Strip", `<a href="javascript:show('one.jpg')"><img src="t.png"></a>`),
    "t.png": "png",
  });
  const { node, assets } = pages["index.htm"];
  expect([words(node.body), assets.length, flags(pages["index.htm"])]).toEqual([
    words(prose("Frames")),
    1,
    [],
  ]);
  expect(node.body).toContain('<a href="/one"><img src="/files/t.png"></a>');
});

test("a frameset's main page shows the other frame with content", async () => {
  const { pages } = await extractAll({
    "skiff.htm":
      '<html><frameset rows="35%,*"><frame src="facts.htm"><frame src="log.htm"></frameset></html>',
    "facts.htm": html("Skiff facts", prose("Weights")),
    "log.htm": html("Skiff log", "<p>We launched her in May.</p>"),
  });
  expect(pages["log.htm"].node.body).toBe(
    `<div><h2>Skiff facts</h2>${prose("Weights")}</div><hr><p>We launched her in May.</p>`,
  );
});

test("#echo works inside attributes, and #if chooses its branch", async () => {
  const { pages } = await extractAll({
    "a.shtml": `<!--#set var="part" value="rods" --><!--#set var="name" value='All "$part"' --><html><head>
      <meta name="DC.title" content="<!--#config timefmt="%D" --><!--#echo var='name' -->"></head><body>
      <p><!--# if expr="$part = reels" -->Reels<!--# elif expr='$part = rods' -->Rods<!--# else -->Other<!--# endif --> for sale.</p></body></html>`,
  });
  expect(pages["a.shtml"]).toMatchObject({
    node: { title: 'All "rods"', body: "<p>Rods for sale.</p>" },
    notes: [],
  });
});
