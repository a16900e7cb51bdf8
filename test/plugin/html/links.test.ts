import { expect, test } from "vitest";
import { rewriteCssLinks, rewriteLinks } from "../../../plugin/html/links.ts";

const move = (url) => url.replace("/old", "/new");

test.each([
  '<a href="/old?a=1&amp;b=2#c">a</a><area href="/old"><img src="/old" srcset="/old,1.png 1x, /old, /old 3x">',
  '<video poster="/old"></video><form action="/old"></form><q cite="/old"></q><object data="/old"></object>',
  '<table background="/old" style="background: url(&quot;/old&quot;), URL( /old )"></table>',
  '<svg><use xlink:href="/old"></use></svg><template><a href="/old"></a></template>',
  "<style>@import '/old'; a > b { background: url(/old) }</style>",
])("links are rewritten in %s", (html) => {
  expect(rewriteLinks(html, move)).toBe(html.replaceAll("/old", "/new"));
});

test.each([
  '<code>&lt;a href="/old"&gt; url(/old)</code><!-- <a href="/old"> -->',
  '<a title="/old href=&quot;/old&quot;" data-href="/old">/old</a>',
  "<script>a('<a href=\"/old\">')</script>",
  '<style>/* url(/old) */ a::after { content: "url(/old)" }</style>',
])("nothing is rewritten in %s", (html) => {
  expect(rewriteLinks(html, move)).toBe(html);
});

test("the map sees decoded URLs, and its answers are escaped", () => {
  expect(rewriteLinks('<a href="a&amp;b"></a>', (url) => `"${url.length}<`)).toBe(
    '<a href="&quot;3&lt;"></a>',
  );
  expect(rewriteCssLinks("url(a\\ b)", (url) => `${url})`)).toBe("url(a\\000020b\\000029)");
  expect(rewriteLinks('<img srcset="a 1x">', () => "b c")).toBe('<img srcset="b%20c 1x">');
});
