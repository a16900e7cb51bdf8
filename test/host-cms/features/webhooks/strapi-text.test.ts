import { expect, test } from "vitest";
import { strapiHtml } from "../../../../plugin/hosts/webhooks/strapi-body.ts";

test.each([
  ["<u>Note:</u> **bold**", "<p><u>Note:</u> <strong>bold</strong></p>"],
  ["<u>**bold**</u>", "<strong>bold</strong>"],
  ['<img src="/a.png">\n\n# Head\n\ntext', '<h1 id="head">Head</h1>'],
  ["<!-- a note -->\n- one\n- two", "<li>two</li>"],
  ["<br>\n\none\n\ntwo", "<p>two</p>"],
  ["<p>Intro</p>\n\n## Head", '<h2 id="head">Head</h2>'],
  ["<div>a</div>\r\n\r\n*b*\r\n\r\n<div>c</div>", "<em>b</em>"],
  ["<details><summary>More</summary>\n\n- one\n\n</details>", "<li>one</li>"],
  ['<p align="center">\n\n![logo](/a.png)\n\n</p>', '<img src="/a.png" alt="logo">'],
  ["<https://example.org>", '<a href="https://example.org">'],
  ["<info@example.org>", '<a href="mailto:info@example.org">'],
  ["<3 *you*", "&lt;3 <em>you</em>"],
])("%j is Markdown", async (text, html) => expect(await strapiHtml(text)).toContain(html));

test.each([
  "<p>2 * 3 * 4 and a_b_c</p><h2># one</h2>",
  "<div>\n\n    <p>indented</p>\n\n    <p>twice</p>\n\n</div>",
  "<p>one\n\ntwo</p>",
  "<ul>\n  <li>one\n\n      more</li>\n</ul>",
  "<div><pre>a\n\n# b</pre></div>\n<style>\n\n* { margin: 0 }</style>",
  '<a href="/a"><img src="/a.png"></a>\n\n    <p>under a picture</p>',
  '<figure class="media"><oembed url="/v"></oembed></figure>',
  "<my-card><p>*</p></my-card>\n\n    <p>after</p>",
])("%j is HTML, and stays as it is", async (text) => expect(await strapiHtml(text)).toBe(text));
