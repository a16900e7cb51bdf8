import { expect, test } from "vitest";
import { extractSinglePage } from "../../../../../plugin/import/legacy/index.ts";
import { closeUnclosedMarkup } from "../../../../../plugin/import/legacy/page/unclosed.ts";
import { html, prose, words } from "../sites.js";

const extractOne = (text: string) => extractSinglePage(Buffer.from(text), { source: "a.html" });
const warnings = (page: Awaited<ReturnType<typeof extractOne>>) =>
  page.notes.filter(({ code }) => code === "doubtful").map(({ message }) => message);

test.each([
  ["a comment", "<!-- counter >"],
  ["a comment", "<!-- counter"],
  ["a comment", "<!-- counter -- >", "<!-- end -->"],
  ["a comment", "<!--- counter ->", "<!-- end -->"],
  ["a quoted value", '<img src="fig.gif>'],
  ["a quoted value", '<img alt="" src="fig.gif>', '<img src="oak.gif">'],
  ["<textarea>", "<form><textarea name=a>Type here</form>"],
  ["<select>", "<select><option>One<option>Two"],
  ["<select>", "<select><option>One", "<select><option>Two</select>"],
  ["<button>", "<button>"],
  ["<noscript>", "<noscript>"],
  ["<noframes>", "<NOFRAMES>"],
  ["<noembed>", "<noembed>"],
  ["<iframe>", "<iframe>", "<iframe></iframe>"],
  ["<object>", '<object data="fig.gif"><param name=a>'],
  ["<style>", "<style>p { color: red }"],
  ["<script>", '<script>document.write("<b>Hi</b>");\n'],
  ["<script>", '<script src="a.js">', "<script>go()</script>"],
])("%s left open, as in %j, is closed and reported", async (what, slip, later = "") => {
  const page = await extractOne(html("Figs", `<p>Before</p>${slip}<p>After</p>${later}<p>Last</p>`));
  expect(words(page.node.body)).toBe("Before After Last");
  expect(warnings(page)).toEqual([expect.stringContaining(`${what} is never closed`)]);
});

test.each([
  "<title>Figs",
  "<title>Figs<title>",
  "<title>Figs</title><style>p { color: red }",
  "<title>Figs</title><script>\ngo()",
])("a head with %j leaves the page its title and body", async (head) => {
  const body = "<p>Ripe</p><script>go()</script><p>Sweet</p>";
  const { node } = await extractOne(`<html><head>${head}\n</head>\n<body>${body}</body></html>`);
  expect([node.title, words(node.body)]).toEqual(["Figs", "Ripe Sweet"]);
});

test.each([
  "<!-- <title> <select> <p>Withdrawn</p> <!-- twice -->",
  "<!-- a -> b --><!--><!---->",
  `<script>document.write('<div><script src="a.js"><\\/script><!-- <a href="' + url + '>x</a>')</script>`,
  "<textarea><textarea> <!-- <select></textarea>",
  "<xmp><title> <!--</xmp>",
  '<a href="a?b=">x</a><a title="a > b <c>" href="c">y</a><img alt="a>b">',
  "<object><object></object></object><video><source></video>",
  '<svg><title>Fig</title></svg><select-box></select-box><script type="text/template"><p></script>',
])("sound markup is left as it is: %s", (markup) => {
  const text = html("Figs", `${markup}<p>After</p>`);
  expect(closeUnclosedMarkup(text)).toEqual({ text, unclosed: [] });
});

test.each([
  ["<noscript>", `<noscript>${prose("Figs")}</noscript>`],
  ["<textarea>", `<textarea>${prose("Figs")}<textarea></textarea>`],
  ["a comment", `<!-- counter ${prose("Figs")}<!-- end -->`],
])("a page with most of its text inside %s is flagged", async (what, markup) => {
  const page = await extractOne(html("Figs", `<p>Before</p>${markup}`));
  expect(warnings(page)).toEqual([expect.stringContaining(`most of its text is inside ${what}`)]);
  expect(warnings(await extractOne(html("Figs", prose("Oaks") + prose("Elms") + markup)))).toEqual([]);
});
