// Sites laid out with tables, made by crossing layouts with kinds of content. A model wrote both lists.
const TOPICS =
  "Harbour Engines Regatta Moorings Signals Weather Repairs Members Charts Trophies Lessons Tides".split(" ");
const WORDS =
  `anchor boat club crew deck evening fleet gale hull island jetty keel lamp mast north oar paint quay rope
  sail tiller under voyage water yard the and of with from after before our new old small every was were has`.split(
    /\s+/,
  );

/** Words that are the same for the same seed. */
function wordsFrom(seed) {
  let state = [...seed].reduce((hash, char) => (hash * 31 + char.charCodeAt(0)) % 2147483647, 7);
  const next = () => {
    state = (state * 48271) % 2147483647;
    return WORDS[state % WORDS.length];
  };
  return (count) => Array.from({ length: count }, next).join(" ");
}

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at + 1)).join("");
const file = (topic) => (topic === TOPICS[0] ? "index.html" : `${topic.toLowerCase()}.html`);
const link = (topic, text = topic) => `<a href="${file(topic)}">${text}</a>`;

/** Each gives the parts of a page's content. A layout may put them in one cell, or in a cell each. */
const CONTENTS = [
  (say) => [`<p>${say(60)}.</p>`, `<p>${say(45)}.</p>`],
  (say) => [`${say(30)}.<br><br>${say(25)}.`, `<br>${say(9)}.`],
  (say) => [`<p>${say(12)}.</p>`, `<p>${say(6)}.</p>`],
  (say) => [
    `<p>${say(20)}.</p>`,
    `<table>${times(6, (n) => `<tr><td>${1990 + n}<td>${say(3)}<td>${say(2)}`)}</table>`,
  ],
  (say, topic) => [
    `<p>${say(70)}.</p>`,
    `<b>${say(2)}</b><br>${times(4, (n) => `<a href="${topic}${n}.html">${say(4)}</a><br>`)}`,
  ],
  (say) => [
    `<p>${say(10)}.</p>`,
    `<ul>${times(8, (n) => `<li><a href="http://site${n}.example/">${say(3)}</a> ${say(4)}`)}</ul>`,
  ],
  (say, topic) => [
    `<table><tr>${times(3, (n) => `<td><a href="${topic}${n}.jpg"><img src="t${topic}${n}.jpg"></a><br>${say(5)}`)}</table>`,
    `<p>${say(8)}.</p>`,
  ],
  (say, topic) => [
    `<table><tr><td width=150>${times(3, (n) => `<a href="${topic}${n}.pdf">${say(3)}</a><br>`)}<td><p>${say(50)}.</p><p>${say(30)}.</p></table>`,
    `<p>${say(15)}.</p>`,
  ],
  (say) => [`<p>${say(40)}.</p>`, `<p>${say(8)}, see ${link("Tides")} and ${link("Charts")}.</p>`],
  (say) => [
    `<table><tr><td><img src="${say(1)}.jpg"><br><i>${say(6)}</i><td>${say(80)}.</table>`,
    `<p>${say(5)}. Photo &copy; 1998 ${say(2)}</p>`,
  ],
  (say) => [
    `<dl>${times(4, () => `<dt>${say(3)}<dd>${say(12)}.`)}</dl>`,
    `<p>Updated 3 May 2001: ${say(14)}.</p>`,
  ],
  (say, topic) => [
    `<p>${times(4, (n) => `<a href="#p${n}">${say(2)}</a> | `)}</p>`,
    times(4, (n) => `<h3><a name="p${n}">${topic} ${n}</a></h3>${say(25)}.`),
  ],
];

const menu = (current, between) =>
  TOPICS.map((each) => (each === current ? `<b>${each}</b>` : link(each))).join(between);
const rows = (current) =>
  `<table><tr><td>${menu(current, "<tr><td><img src=dot.gif height=1><tr><td>")}</table>`;
const BANNER = `<img src="banner.gif" width=468 height=60 alt="Creek Sailing Club">`;
const FOOT = `<font size=1>&copy; 2002 Creek Sailing Club, Ferry Road. <a href="mailto:club@example.org">Write to us</a></font>`;

const NEWS = `<b>Club news</b><br>The slipway is closed until Easter, and the crane is booked through the secretary.`;
const cell = (content, attributes = "") => `<table ${attributes}><tr><td>${content}</table>`;

export const TABLE_LAYOUTS = {
  "a menu cell": (topic, parts) =>
    `<table><tr><td colspan=2>${BANNER}<tr><td width=130>${menu(topic, "<br>")}<td><h2>${topic}</h2>${parts.join("")}<tr><td colspan=2>${FOOT}</table>`,
  "a row for each part": (topic, parts) =>
    `<table><tr><td rowspan=4>${rows(topic)}<td><font size=5>${topic}</font>${parts.map((part) => `<tr><td>${part}`).join("")}<tr><td>${FOOT}</table>`,
  "two columns of content": (topic, [one, other]) =>
    `${BANNER}<table><tr><td>${rows(topic)}<td><h1>${topic}</h1>${one}<td bgcolor=#eeeeee>${other}</table><hr>${FOOT}`,
  "a table for each part": (topic, parts) =>
    `<center><table><tr><td>${BANNER}</table><table><tr><td>${menu(topic, "<td>")}</table><h2>${topic}</h2>${parts.map((part) => `<table width=600><tr><td>${part}</table>`).join("")}<table><tr><td>${menu(topic, " | ")}<br>${FOOT}</table></center>`,
  "sliced pictures around the text": (topic, parts) =>
    `<table><tr><td><img src=nw.gif><td>${BANNER}<td><img src=ne.gif><tr><td>${TOPICS.map((each) => link(each, `<img src="b${each}.gif" alt="${each}">`)).join("<br>")}<td><table cellpadding=8><tr><td><font face=Arial><b>${topic}</b><br>${parts.join("")}</font></table><td><img src=e.gif><tr><td><img src=sw.gif><td>${FOOT}<td><img src=se.gif></table>`,
  "a note under the menu": (topic, [one, other]) =>
    `<table><tr><td>${menu(topic, "<br>")}<hr>${other}<td><h1>${topic}</h1>${one}</table>${FOOT}`,
  "a menu on the right, in a floating table": (topic, parts) =>
    `${BANNER}<h1>${topic}</h1><table align=right><tr><th>Club pages<tr><td>${menu(topic, "<br>")}</table>${parts.join("")}<p>${FOOT}`,
};

/** Each of these showed no fault, or one that was then mended. Their menus are not checked. */
export const MORE_TABLE_LAYOUTS = {
  "three columns, with the club's news on the right": (topic, parts) =>
    `<table><tr><td colspan=3>${BANNER}<tr><td>${menu(topic, "<p>")}<td><h3>${topic}</h3>${parts.join("")}<td>${NEWS}<tr><td><td colspan=2>${FOOT}</table>`,
  "a box with a heading cell for each part": (topic, parts) =>
    `<table><tr><td>${cell(`<b>Menu</b><tr><td>${menu(topic, "<br>")}`, "border=1")}<td><table border=1><tr><th>${topic}${parts.map((part) => `<tr><td>${part}`).join("")}</table></table>${FOOT}`,
  "heading cells above the menu and the text": (topic, parts) =>
    `${BANNER}<table><tr><th>Club pages<th>${topic}<tr><td>${menu(topic, "<br>")}<td>${parts.join("")}</table>${FOOT}`,
  "a row for each button, beside one tall cell": (topic, parts) =>
    `<table><tr><td>${BANNER}<td rowspan=14><h1>${topic}</h1>${parts.join("")}<tr><td>${menu(topic, "<tr><td>")}<tr><td>${FOOT}</table>`,
  "a grid of spacers, as a drawing program writes it": (topic, [one, other]) =>
    `<table><tr>${times(5, () => "<td><img src=dot.gif width=90 height=1>")}<tr><td><td colspan=4>${BANNER}<tr><td rowspan=4>${rows(topic)}<td><td colspan=3><font size=6>${topic}</font><tr><td colspan=4>&nbsp;<tr><td><td colspan=2>${one}<td><tr><td colspan=2><td colspan=2>${other}<tr><td colspan=5>${FOOT}</table>`,
  "tables five deep, for borders and shadows": (topic, parts) =>
    cell(
      cell(
        `${BANNER}${cell(menu(topic, " &middot; "), "bgcolor=silver")}${cell(cell(cell(`<h2>${topic}</h2>${parts.join("<hr>")}`)))}${cell(FOOT)}`,
      ),
      "bgcolor=navy",
    ),
  "a floating menu, and tables that are never closed": (topic, [one, other]) =>
    `${BANNER}<table align=left><tr><td>${menu(topic, "<br>")}</table><table><tr><td><h2>${topic}</h2>${one}<table><tr><td>${other}<p>${FOOT}`,
  "the text first, and the menu in two rows below": (topic, [one, other]) =>
    `<table><tr><td colspan=6><h1>${topic}</h1><tr><td colspan=4>${one}<td colspan=2>${other}${TOPICS.map((each, at) => `${at % 6 ? "" : "<tr>"}<td>${link(each)}`).join("")}<tr><td colspan=6>${FOOT}</table>`,
  "a note under the club's news": (topic, [one, other]) =>
    `${cell(menu(topic, "<td>"))}<table><tr><td><h1>${topic}</h1>${one}<td>${NEWS}<hr>${other}</table>${FOOT}`,
};

/** No rule was written with these in view. One that leads to a fix moves to the list above. */
export const HELD_OUT_TABLE_LAYOUTS = {
  "a menu on each side": (topic, parts) =>
    `<table><tr><td colspan=3>${BANNER}<tr><td>${menu(topic, "<br>")}<td><h2>${topic}</h2>${parts.join("")}<td>${["Tides", "Charts", "Weather"].map((each) => link(each, `Today's ${each}`)).join("<br>")}</table>${FOOT}`,
  "a path above the text, and a link back below": (topic, parts) =>
    `${cell(BANNER)}<table><tr><td>${rows(topic)}<td>${cell(`${link("Harbour", "Home")} &gt; ${topic}`)}${cell(`<h1>${topic}</h1>${parts.join("")}`)}${cell(link("Harbour", "Back to the harbour"))}</table>${cell(FOOT)}`,
  "a picture bullet before each menu entry": (topic, parts) =>
    `<table><tr><td><table><tr><td><img src=bullet.gif><td>${menu(topic, "<tr><td><img src=bullet.gif><td>")}</table><td width=1 bgcolor=black><td><b>${topic}</b><p>${parts.join("")}<hr>${FOOT}</table>`,
  "the second part in a floating box": (topic, [one, other]) =>
    `<table><tr><td>${BANNER}<br>${menu(topic, " | ")}<tr><td><h1>${topic}</h1>${one}${cell(other, "align=right border=1 width=200")}<tr><td>${FOOT}</table>`,
  "the headline beside the banner": (topic, parts) =>
    `<table><tr><td>${BANNER}<td><h1>${topic}</h1></table><table><tr><td><ul><li>${menu(topic, "<li>")}</ul><td>${parts.join("")}</table><center>${FOOT}</center>`,
  "the first part in a band across both columns": (topic, [one, other]) =>
    `<table><tr><td colspan=2>${BANNER}<tr><td colspan=2><h1>${topic}</h1>${one}<tr><td>${menu(topic, "<br>")}<td>${other}<tr><td colspan=2>${FOOT}</table>`,
  "a search form and the news under the menu": (topic, parts) =>
    `<table><tr><td>${menu(topic, "<br>")}<form action=search.cgi>Find <input name=q><input type=submit></form>${NEWS}<td><font size=4><b>${topic}</b></font><blockquote>${parts.join("")}</blockquote></table>${FOOT}`,
  "tabs in cells, and a column for each part": (topic, [one, other]) =>
    `<div align=center>${BANNER}${cell(menu(topic, "<td width=2><td>"), "border=1")}<table><tr><td colspan=3><h2>${topic}</h2><tr><td>${one}<td width=20><td>${other}</table>${cell(`${link("Harbour", "Home")}<td>${FOOT}`)}</div>`,
};

export const TABLE_MENU = TOPICS;

/** The files of a site in one layout, and the right answer for each page. */
export function tableSite(layout) {
  const [files, truths] = [{}, {}];
  for (const [at, topic] of TOPICS.entries()) {
    const parts = CONTENTS[at](wordsFrom(topic), topic);
    files[file(topic)] =
      `<html><head><title>Creek Sailing Club: ${topic}</title></head><body>${layout(topic, parts)}</body></html>`;
    truths[file(topic)] = parts;
  }
  return { files, truths };
}
