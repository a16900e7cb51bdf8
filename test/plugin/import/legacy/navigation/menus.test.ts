import { describe, expect, test } from "vitest";
import { menuToText } from "../../../../../host-cms/settings/index.ts";
import { chooseSiteName } from "../../../../../plugin/import/legacy/navigation/site-name.ts";
import { average, scorePage, textOfHtml } from "../scoring.js";
import { extractAll, html, prose, words } from "../sites.js";
import { TABLE_LAYOUTS, TABLE_MENU, tableSite } from "../table-layouts.js";

const PAGES = { index: "Home", visit: "Visit us", tools: "Tools", bees: "Bees" };
const FLAT = "Home | index\nVisit us | visit\nTools | tools\nBees | bees";
const NESTED = "Home | index\nVisit us | visit\n  Tools | tools\n  Bees | bees";
const GROUPED = "The club |\n  Home | index\n  Visit us | visit\nAdvice |\n  Tools | tools\n  Bees | bees";

const link = (name, text = PAGES[name]) => `<a href="${name}.htm">${text}</a>`;
const each = (make, between = "") =>
  Object.keys(PAGES)
    .map((name) => make(name))
    .join(between);
const content = (name) => `<h1>About ${name}</h1>${prose(name)}`;
const beside = (menu) => (name) => `<table><tr><td>${menu}<td>${content(name)}</table>`;

async function siteOf(bodyOf, more = {}, options = {}) {
  const pages = Object.keys(PAGES).map((name) => [`${name}.htm`, html(`Allotments - ${name}`, bodyOf(name))]);
  const found = await extractAll({ ...Object.fromEntries(pages), ...more }, options);
  return { ...found, ...(await found.site.profile()) };
}

test("what only one page had among its menus is named, and nothing else is", async () => {
  const menu = each(link, " | ");
  const extra = { bees: '<p>Revised by Ann</p><p><a href="https://example.org/hives">Our supplier</a></p>' };
  const { pages, notes } = await siteOf(
    (name) => `<header>${extra[name] ?? ""}<nav>${menu}</nav></header><main>${content(name)}</main>`,
  );
  expect(pages["bees.htm"].node.body).not.toContain("Ann");
  expect(notes).toMatchObject([
    { item: "bees.htm", message: expect.stringContaining('"Revised by Ann", "Our supplier"') },
  ]);
});

test.each([
  ["a table's column", beside(each(link, "<br>")), FLAT],
  [
    "picture buttons",
    beside(each((name) => link(name, `<img src="${name}.gif" alt="${PAGES[name]}">`))),
    FLAT,
  ],
  [
    "a bar that shows the current page as text",
    (here) =>
      `<p>${each((name) => `[ ${name === here ? PAGES[name] : link(name)} ]`, " ")}</p>${content(here)}`,
    FLAT,
  ],
  [
    "nested lists",
    (name) =>
      `<ul><li>${link("index")}<li>${link("visit")}<ul><li>${link("tools")}<li>${link("bees")}</ul></ul>${content(name)}`,
    NESTED,
  ],
  [
    "a list that unfolds only in its section",
    (name) => {
      const below = name === "index" ? "" : `<ul><li>${link("tools")}<li>${link("bees")}</ul>`;
      return `<ul class="menu"><li>${link("index")}<li>${link("visit")}${below}</ul>${content(name)}`;
    },
    NESTED,
  ],
  [
    "indented lines",
    beside(
      `${link("index")}<br>${link("visit")}<br>&nbsp;&nbsp;${link("tools")}<br>&nbsp;&nbsp;${link("bees")}`,
    ),
    NESTED,
  ],
  [
    "headings in a table's rows",
    beside(
      `<table><tr><th>The club<tr><td>${link("index")}<tr><td>${link("visit")}<tr><td><b>Advice</b><tr><td>${link("tools")}<tr><td>${link("bees")}</table>`,
    ),
    GROUPED,
  ],
  ["an include", beside('<!--#include virtual="/menu.inc" -->'), FLAT, { "menu.inc": each(link, "<br>") }],
  [
    "an image map",
    (here) =>
      `<p><img src="bar.gif" usemap="#bar"></p>${content(here)}<map name="bar">${each((name) => `<area href="${name}.htm" alt="${PAGES[name]}">`)}</map>`,
    FLAT,
  ],
  [
    "a list that jumps",
    (here) =>
      `<form><select><option>Go to${each((name) => `<option value="${name}.htm">${PAGES[name]}`)}</select></form>${content(here)}`,
    FLAT,
  ],
  [
    "a script that writes it",
    (name) => `<script src="menu.js"></script>${content(name)}`,
    FLAT,
    { "menu.js": each((name) => `document.write('${link(name)}' + "<br>");\n`) },
  ],
  [
    "drop-downs that a script opens",
    (name) =>
      `<script>m1.addItem("Tools", "location='tools.htm'"); m1.addItem("Bees", "bees.htm")</script>
       <div class="menu">${link("index")} <a href="visit.htm" onmouseover="show(m1)">Visit us</a></div>${content(name)}`,
    NESTED,
  ],
  [
    "buttons and cells that open a page by script",
    (here) =>
      `<table class="menu"><tr>${each((name) => (name === "bees" ? `<td onclick="location.href='bees.htm'">Bees` : `<td><a href="#"><img alt="${PAGES[name]}" onclick="go('parent','${name}.htm')"></a>`))}</table>${content(here)}`,
    FLAT,
  ],
  [
    "hidden layers that buttons open",
    (name) =>
      `<div class="menu" id="b">${link("tools")}<br>${link("bees")}</div><div class="menu" id="a">${link("index")}<br>${link("visit")}</div>
       <div class="nav"><a href="#" onmouseover="layers('b','','hide','a','','show')">The club</a>
       <a href="tools.htm" onmouseover="layers('a','','hide','b','','show')">Advice</a></div>${content(name)}`,
    GROUPED,
  ],
  ["below one heading", beside(`<b>Navigation</b><br>${each(link, "<br>")}`), FLAT],
  [
    "positioned buttons between the texts",
    (here) =>
      `${content(here)}${each((name) => link(name, `<img src="${name}${name === here ? "_on" : ""}.gif" alt="${PAGES[name]} ${PAGES[name]}" style="left: 5px; top: 9px">`))}${prose(`more ${here}`)}`,
    FLAT,
  ],
  [
    "the feed of an iWeb site",
    (name) => `<script>new NavBar('w', {"path-to-root": ""});</script>${content(name)}`,
    FLAT,
    {
      "feed.xml": `<feed>${each((name) => `<entry><title>${PAGES[name]}</title><in-navbar>1</in-navbar><link href="${name}.htm"/></entry>`)}</feed>`,
    },
  ],
])("a menu comes from %s", async (_, bodyOf, expected, more = {}) => {
  const { profile, pages } = await siteOf(bodyOf, more);
  expect(menuToText(profile.menu)).toBe(expected);
  expect(profile.sectionMenus).toEqual([]);
  expect(words(pages["bees.htm"].node.body)).not.toContain("Visit us");
  expect(pages["bees.htm"].node.body).not.toContain("bees_on.gif");
});

test("a menu frame gives the menu, and its frameset the name", async () => {
  const { profile } = await siteOf(content, {
    "index.htm":
      '<title>Allotments</title><frameset cols="150,*"><frame src="menu.htm"><frame src="main.htm"></frameset>',
    "menu.htm": html(
      "Menu",
      each((name) => link(name === "index" ? "main" : name, PAGES[name]), "<br>"),
    ),
    "main.htm": html("Welcome", prose("Guests")),
  });
  expect([profile.siteName, menuToText(profile.menu)]).toEqual(["Allotments", FLAT]);
});

test("broken and scripted links are left out, while other sites and downloads stay", async () => {
  const more = `<a href="gone.htm">Gone</a><br><a href="javascript:go()">Print</a><br>
    <a href="https://example.org/">Friends</a><br><a href="rules.pdf">Rules</a>`;
  const { profile, assets } = await siteOf(beside(`${each(link, "<br>")}<br>${more}`), {
    "rules.pdf": "%PDF",
  });
  expect(menuToText(profile.menu)).toBe(`${FLAT}\nFriends | https://example.org/\nRules | /files/rules.pdf`);
  expect(assets.map(({ source }) => source)).toEqual(["rules.pdf"]);
});

describe("a section's own menu", () => {
  const hives = ["top-bar", "skep", "warre"];
  const own = hives.map((name) => `<a href="${name}.htm">The ${name}</a>`).join("<br>");
  const up = each(link, "<br>").replaceAll('href="', 'href="../');
  const files = Object.fromEntries(
    hives.map((name) => [`hives/${name}.htm`, html(name, beside(`${up}<hr>${own}`)(name))]),
  );
  const section = hives.map((name) => `The ${name} | hives/${name}`).join("\n");

  test("is for its folder", async () => {
    const { profile } = await siteOf(beside(each(link, "<br>")), files);
    expect(menuToText(profile.menu)).toBe(FLAT);
    expect(profile.sectionMenus.map(({ paths, menu }) => [paths, menuToText(menu)])).toEqual([
      [["hives"], section],
    ]);
  });

  test("is all that a site below a prefix offers", async () => {
    const { profile } = await siteOf(beside(each(link, "<br>")), {}, { prefix: "old" });
    const menu = Object.entries(PAGES).map(([name, label]) => ({
      label,
      path: name === "index" ? "old" : `old/${name}`,
    }));
    expect(profile).toEqual({ sectionMenus: [{ label: "Allotments", paths: ["old"], menu }] });
  });
});

test("the name, the logo, the favicon and the credit are kept", async () => {
  const credit = '<p>&copy; 2003 A &lt;B&gt;. Made by <a href="https://example.org/">Ann</a></p>';
  const top = '<img src="dot.gif" width="1"><a href="index.htm"><img src="crest.gif" alt="Allotments"></a>';
  const files = { "dot.gif": "GIF", "crest.gif": "GIF89a", "favicon.ico": "icon" };
  const { profile } = await siteOf((name) => `${top}${beside(each(link, "<br>"))(name)}${credit}`, files);
  expect(profile).toMatchObject({
    siteName: "Allotments",
    logo: "/files/crest.gif",
    favicon: "/files/favicon.ico",
    footer: '<p>© 2003 A &lt;B&gt;. Made by <a href="https://example.org/">Ann</a></p>',
  });
});

test("the header's slogan and contact details are kept, and an e-mail address is no menu", async () => {
  const header = (name) =>
    `<div id="header"><p class="slogan">Dig for joy</p><p>Tel${name.length % 2 ? "." : ":"} 01632 960123</p>
     <p>Email: <a href="mailto:ann@example.org">ann@example.org</a></p></div>`;
  const { profile } = await siteOf((name) => header(name) + content(name));
  expect(profile).toMatchObject({
    tagline: "Dig for joy",
    footer: '<p>Tel. 01632 960123</p><p>Email: <a href="mailto:ann@example.org">ann@example.org</a></p>',
    menu: [],
  });
});

test.each([
  ["an upright banner", '<img src="logo.gif" width="80" height="600">', undefined],
  [
    "the emblem before the lettered name",
    '<a href="https://example.org/"><img src="a.gif" width="50" height="50"></a><img src="logo.gif" alt="Allotments" width="600" height="30">',
    "/files/a.gif",
  ],
])("the logo of a site with %s", async (_, top, logo) => {
  const files = { "a.gif": "GIF", "logo.gif": "GIF89a" };
  const { profile } = await siteOf((name) => `<div id="header">${top}</div>${content(name)}`, files);
  expect(profile.logo).toBe(logo);
});

test("menu frames keep their order, and a greeting is no part of the name", async () => {
  const { profile } = await siteOf(content, {
    "index.htm": `<frameset cols="150,*,150"><frame src="left.htm"><frame src="main.htm"><frame src="right.htm"></frameset>`,
    "left.htm": html("", `${link("main", "Home")}<br>${link("visit")}<br><a href="">Soon</a>`),
    "right.htm": html("", `${link("tools")}<br>${link("bees")}`),
    "main.htm": html("Welcome", prose("Guests")),
  });
  expect(menuToText(profile.menu)).toBe(FLAT);
  expect(chooseSiteName(["Velkommen til oss. Bier og Blomster"])).toBe("Bier og Blomster");
});

test("a home page without links gets the menu that a few pages have", async () => {
  const others = Array.from({ length: 20 }, (_, at) => [`n${at}.htm`, html(`Note ${at}`, content(`n${at}`))]);
  const bodyOf = (name) => (name === "index" ? content(name) : beside(each(link, "<br>"))(name));
  const { profile } = await siteOf(bodyOf, Object.fromEntries(others));
  expect(menuToText(profile.menu)).toBe(FLAT);
});

test("a site that was used from its home page gets no menu of file names", async () => {
  const { profile } = await siteOf(
    (name) =>
      content(name) +
      (name === "index"
        ? `<p>We have written, over the years, about ${each(link, " and also about ")}.</p>`
        : ""),
  );
  expect(profile.menu).toEqual([{ label: "Home", path: "index" }]);
});

test("a pager stays with its page, once, and is in no menu", async () => {
  const bar = `<div class="pager">${link("visit", "« previous")} <b>1</b> ${link("tools", "2")} ${link("index", "3")} ${link("bees", '<img src="next.gif">')}</div>`;
  const { pages, profile } = await siteOf((name) => bar + content(name) + bar);
  expect(/<nav.*/.exec(pages["tools.htm"].node.body)[0]).toBe(
    '<nav class="pager"><a href="/visit" rel="prev">previous</a> <strong>1</strong> <a href="/tools">2</a> <a href="/">3</a> <a href="/bees" rel="next">Next</a></nav>',
  );
  expect(menuToText(profile.menu)).not.toMatch(/previous|2/);
});

test("table layouts give their menus, and more than 0.99 of their content", async () => {
  const scores = [];
  for (const layout of Object.values(TABLE_LAYOUTS)) {
    const { files, truths } = tableSite(layout);
    const { site, pages } = await extractAll(files);
    const { menu } = (await site.profile()).profile;
    expect((menu[0].children ?? menu).map(({ label }) => label)).toEqual(TABLE_MENU);
    for (const [source, parts] of Object.entries(truths))
      scores.push(scorePage(textOfHtml(pages[source].node.body), textOfHtml(parts.join(" "))));
  }
  expect(average(scores).recall).toBeGreaterThan(0.99);
  expect(average(scores).f1).toBeGreaterThan(0.99);
});

describe("titles", () => {
  const distinct = Array.from({ length: 12 }, (_, at) => `plot${"x".repeat(at)}`);
  /** The titles of `files`, in a site where most pages have one of their own. */
  async function titlesOf(files) {
    const others = distinct.map((name) => [`${name}.htm`, html(name.toUpperCase(), prose(name))]);
    const { pages } = await extractAll({ ...Object.fromEntries(others), ...files });
    return Object.keys(files).map((source) => pages[source].node.title);
  }

  test("one that was copied to unrelated pages gives way, except on the home page", async () => {
    const names = ["index", "figs", "oaks", "elms", "old-yews"];
    const body = (name) => (name === "old-yews" ? "" : `<h2>On ${name}:</h2>`) + prose(name);
    const files = Object.fromEntries(names.map((name) => [`${name}.htm`, html("Hill Farm", body(name))]));
    expect(await titlesOf(files)).toEqual(["Hill Farm", "On figs", "On oaks", "On elms", "old yews"]);
  });

  test("two pages with one title are told apart only by what the title lacks", async () => {
    const files = {
      "Large Views/The Oak.htm": html("The Oak", prose("Bark")),
      "details/tree3.htm": html("The Oak", prose("Leaves")),
    };
    expect(await titlesOf(files)).toEqual(["The Oak", "The Oak (tree 3)"]);
  });

  test("a headline of two positioned lines is whole", async () => {
    const lines = '<h1 class="big">Friends of the</h1> <h1 class="big">Old Orchard</h1>';
    expect(await titlesOf({ "a.htm": html("", lines + prose("Pears")) })).toEqual([
      "Friends of the Old Orchard",
    ]);
  });
});
