import { expect, test } from "vitest";
import { extractSinglePage } from "../../../../plugin/import/legacy/index.ts";
import { extractAll, html, prose, words } from "./sites.js";

const TOPICS = ["Apples", "Bees", "Cider", "Damsons", "Elder", "Figs", "Grafting", "Hedges"];
const extractOne = async (text) => (await extractSinglePage(Buffer.from(text), { source: "a.html" })).node;

/** The nodes of a site with one page for each topic. */
async function nodesOf(pageOf) {
  const files = TOPICS.map((topic, at) => [`p${at}.html`, pageOf(topic, at)]);
  return Object.values((await extractAll(Object.fromEntries(files))).pages).map(({ node }) => node);
}
const titlesOf = async (pageOf) => (await nodesOf(pageOf)).map(({ title }) => title);

const boxed = (title, content) =>
  html(
    "",
    `<div class="header"><div class="title">${title}</div></div><div class="contents">${content}</div>`,
  );

test("an untitled page is named by the box called its title, and keeps its first heading", async () => {
  const nodes = await nodesOf((topic) => boxed(topic, `<h2>Kinds</h2>${prose(topic)}`));
  expect(nodes.map(({ title, body }) => [title, body])).toEqual(
    TOPICS.map((topic) => [topic, `<h2>Kinds</h2>${prose(topic)}`]),
  );
  expect((await extractOne(boxed("Figs", prose("Figs")))).title).toBe("Figs");
});

test("a box called the title is a banner when every page has the same words in it", async () => {
  expect(await titlesOf((topic) => boxed("Hill Farm", `<h2>${topic}</h2>${prose(topic)}`))).toEqual(TOPICS);
});

test("chapters that share their book's title are named by their headlines", async () => {
  const page = (topic, at) => html(at < 3 ? "Questions" : topic, `<h1>${topic}</h1>${prose(topic)}`);
  expect(await titlesOf(page)).toEqual(TOPICS);
});

test("a banner does not replace a title that a few pages share", async () => {
  const page = (topic, at) => html(at < 3 ? "Questions" : topic, `<h1>Hill Farm</h1>${prose(topic)}`);
  expect((await titlesOf(page)).slice(0, 3)).toEqual(["Questions (0)", "Questions (1)", "Questions (2)"]);
});

test.each([
  ["11. Figs", "Chapter 11 - Figs"],
  ["Figs", "2.1 Figs"],
  ["Figs", "A.3. Figs"],
])("the title %j is not repeated by the heading %j", async (title, heading) => {
  const node = await extractOne(html(title, `<h2>${heading}</h2><p>Text</p>`));
  expect(node).toMatchObject({ title: heading, body: "<p>Text</p>" });
});

test.each([
  ["Figs", "<h2>1. Figs</h2><p>Text</p><h2>2. Pests</h2><p>More</p>", "Figs"],
  ["Figs", "<h2>1999 Figs</h2><p>Text</p>", "Figs"],
  ["", "<h3>- F -</h3><p>Figs</p>", "a"],
])("under the title %j, the heading of a part stays in %j", async (stated, body, title) => {
  expect(await extractOne(html(stated, body))).toMatchObject({ title, body });
});

test("a site map keeps the numbered lists that other pages repeat", async () => {
  const section = (heading, inner) => `<div class="part"><h2>${heading}</h2>${inner}</div>`;
  const list = (names) =>
    `<ul>${names.map((name) => `<li><a href="${name}.html">All about ${name}</a></li>`).join("")}</ul>`;
  const related = section("1. Crops", list(TOPICS));
  const map = related + section("2. Tools", list(["spades", "forks", "hoes", "rakes"]));
  const nodes = await nodesOf((topic, at) =>
    html(topic, at === 0 ? map : related + section("2. Growing", prose(topic))),
  );
  expect(words(nodes[0].body)).toBe(words(map));
});

test("an index keeps the letters that lead to its parts", async () => {
  const letters = [..."ABCDE"];
  const bar = `<div>${letters.map((each) => `<a href="#${each}">${each}</a>`).join(" | ")}</div>`;
  const parts = letters.map((each) => `<h2 id="${each}">${each}</h2>${prose(each)}`).join("");
  expect(words((await extractOne(html("Index", bar + parts))).body)).toBe(words(bar + parts));
});

test("manual pages keep their contents and their last sentence, though all have the same", async () => {
  const contents = ["Name", "Usage"].map((name) => `<a href="#${name}">${name}</a><br>`).join("");
  const text = (topic) =>
    `${contents}<h2 id="Name">Name</h2>${prose(topic)}<h2 id="Usage">Usage</h2><p>The command</p><p>grow ${topic}</p><p>should tell you the rest.</p>`;
  const nodes = await nodesOf((topic) => html(topic, `<h1>${topic}</h1>${text(topic)}<hr><p>Hill Farm.</p>`));
  expect(nodes.map(({ body }) => words(body))).toEqual(TOPICS.map((topic) => words(text(topic))));
});

test.each([
  '<iframe src="about:blank"/>',
  '<script src="a.js"/><script>go()</script>',
  '<script src="a.js" />go()</script>',
  `<script>document.write('<script src="a.js"/>'); go()</script>`,
])("%s neither swallows the page nor spills into it", async (tag) => {
  expect(words((await extractOne(html("Figs", `<p>Before</p>${tag}<p>After</p>`))).body)).toBe(
    "Before After",
  );
});
