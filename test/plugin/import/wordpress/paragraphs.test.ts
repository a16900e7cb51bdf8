import { expect, test } from "vitest";
import { addImpliedParagraphs } from "../../../../plugin/import/wordpress/paragraphs.ts";

test.each([
  ["a\nb\n\n\nc", "<p>a<br>\nb</p>\n<p>c</p>"],
  ["a<br />\nb", "<p>a<br />\nb</p>"],
  ["a\n<h2>b</h2>\nc", "<p>a</p>\n<h2>b</h2>\n<p>c</p>"],
  ["<pre>a\n\nb</pre>", "<pre>a\n\nb</pre>"],
  ["<ul>\n<li>a\n<ul><li>b</li></ul></li>\n</ul>", "<ul><li>a<ul><li>b</li></ul></li></ul>"],
  ["<blockquote>a</blockquote>", "<blockquote><p>a</p>\n</blockquote>"],
  ["<p>a\n\nb</p>", "<p>a</p>\n<p>b</p>"],
  ['<img\nalt="a >\n\nb"> 1 < 2', '<p><img\nalt="a >\n\nb"> 1 < 2</p>'],
  ['<a href="x"><div>a</div></a>', '<a href="x"><div>a</div>\n</a>'],
])("writes out the paragraphs of %j", (typed, html) => {
  expect(addImpliedParagraphs(typed)).toBe(html);
});
