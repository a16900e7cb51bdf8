import { expect, test } from "vitest";
import { earlierMarkdownHtml, filterHtml, htmlOf } from "../../../plugin/html/index.ts";

const render = async (text) => (await htmlOf(text, "markdown")).html;

test.each([
  ["## Setting up: `npm` & *more*!", ["setting-up-npm--more"]],
  ["# Größe\n\n# Größe\n\n日本語\n---", ["größe", "größe-1", "日本語"]],
  ["## Named {#mine}\n\n## Mine\n\n## Again {#mine}", ["mine", "mine-1", "mine-2"]],
  ["## ???", ["section"]],
])("the headings of %j get the ids %j", async (text, ids) => {
  const html = await render(text);
  expect([...html.matchAll(/ id="(.*?)"/g)].map(([, id]) => id)).toEqual(ids);
  expect(html).not.toContain("{#");
});

test.each([
  [
    "See https://a.example/x_y_z.",
    '<p>See <a href="https://a.example/x_y_z">https://a.example/x_y_z</a>.</p>',
  ],
  ["(www.a.example/b).", '<p>(<a href="http://www.a.example/b">www.a.example/b</a>).</p>'],
  [
    "Run setup.py //not.here `https://a.example`",
    "<p>Run setup.py //not.here <code>https://a.example</code></p>",
  ],
  ["The set {#a}", "<p>The set {#a}</p>"],
  ["Term\n: Meaning", "<dl>\n<dt>Term</dt>\n<dd>Meaning</dd>\n</dl>"],
  ["From $5 to *about* $6, or $7-$8", "<p>From $5 to <em>about</em> $6, or $7-$8</p>"],
  ["\\[1\\] and \\(a\\)", "<p>[1] and (a)</p>"],
  ["$$ is *open*\n\n# A", '<p>$$ is <em>open</em></p>\n<h1 id="a">A</h1>'],
  ["$a and `$b`", "<p>$a and <code>$b</code></p>"],
])("%j gives %j", async (text, html) => {
  expect(await render(text)).toBe(html);
});

test.each([
  "$a_1 * b_2 * c$",
  "$$ \\{x\\} \\\\ a*b*c $$",
  "\\(x_{i} < y_{i}\\)",
  "$$\na\n= b\n+ c \\\\\n- d\n$$",
  "\\[\n*a*\n\\]",
  "\\begin{align}\na &= b \\\\\n\\end{align}",
])("the formula %j reaches the page as typed", async (formula) => {
  const escaped = formula.replace("&", "&amp;").replace("<", "&lt;");
  expect(await render(`Before\n${formula}\n*after*`)).toContain(`class="math">${escaped}</`);
  expect(await render(`${formula} *after*`.replace(/\n[-+=]/g, ""))).toContain("<em>after</em>");
});

test("a task list has boxes, and the filter keeps no other control", async () => {
  const { html, dropped } = await htmlOf("- [x] done\n- [ ] to do\n- [x](/a)", "markdown");
  expect(html.match(/<input.*?> [\w ]+/g)).toEqual([
    '<input type="checkbox" disabled="" checked=""> done',
    '<input type="checkbox" disabled=""> to do',
  ]);
  expect(dropped).toEqual([]);
  const controls = '<input type="checkbox"><input type="password" disabled><input type="image" src="a">';
  expect(filterHtml(controls, "filtered_html").html).toBe("");
});

test("the HTML of version 0.1 can still be made", async () => {
  expect(await earlierMarkdownHtml("# A\n\nhttps://a.example $*b*$")).toBe(
    "<h1>A</h1>\n<p>https://a.example $<em>b</em>$</p>",
  );
});
